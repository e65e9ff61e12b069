import { existsSync, realpathSync } from 'node:fs';

const isMainModule = ['', '.js']
  .map((ending) => process.argv[1] + ending)
  .some((it) => existsSync(it) && realpathSync(it) === import.meta.filename);

function main() {
  console.log('started');
}

if (isMainModule) main();
