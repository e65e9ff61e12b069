const assert = require('node:assert');
const os = require('node:os');

const loadShim = () => require('events/');
assert(os.EOL);
console.log('fs', typeof loadShim);
