const message = require('./greet')('you');

console.log(message);
