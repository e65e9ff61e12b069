function describe(__dirname) {
  return `in ${__dirname}`;
}

console.log(describe('here'), __dirname.length > 0);
