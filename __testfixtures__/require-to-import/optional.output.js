import path from 'path';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

function findAddon() {
  try {
    return require('an-absent-addon');
  } catch {
    return null;
  }
}

console.log(path.posix.sep, findAddon());
