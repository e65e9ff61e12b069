const where = { __dirname: import.meta.dirname, file: import.meta.filename };

console.log(where.file.startsWith(where.__dirname));
