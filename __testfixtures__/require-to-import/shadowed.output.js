import path from 'path';

function load(require) {
  return require('./not-a-file');
}

console.log(load(path.posix.basename));
