function describe(__dirname) {
  return `in ${__dirname}`;
}

console.log(describe('here'), import.meta.dirname.length > 0);
