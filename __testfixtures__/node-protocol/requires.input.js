const fs = require('fs');
const { join } = require("path/posix");

console.log(typeof fs.statSync, join('a', 'b'));
