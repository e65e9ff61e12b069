/** Adds two numbers. */
function add(a, b) {
  return a + b;
}

const ZERO = 0;

module.exports = { add, ZERO };
