const fs = require('node:fs');
const { join } = require("node:path/posix");

console.log(typeof fs.statSync, join('a', 'b'));
