const path = require('path');

function load(require) {
  return require('./not-a-file');
}

console.log(load(path.posix.basename));
