const greet = (name) => `hello ${name}`;
module.exports = greet;
