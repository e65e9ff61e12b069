const { port } = require('./settings.json');

console.log(port);
