const where = { __dirname, file: __filename };

console.log(where.file.startsWith(where.__dirname));
