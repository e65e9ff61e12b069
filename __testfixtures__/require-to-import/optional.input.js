const path = require('path');

function findAddon() {
  try {
    return require('an-absent-addon');
  } catch {
    return null;
  }
}

console.log(path.posix.sep, findAddon());
