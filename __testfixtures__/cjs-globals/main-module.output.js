import { createRequire } from 'node:module';

// The first argument may lack its extension, be a link, or name no file at all.
function isMainModule() {
  try {
    return createRequire(import.meta.url).resolve(process.argv[1]) === import.meta.filename;
  } catch {
    return false;
  }
}

function main() {
  console.log('started');
}

if (isMainModule()) main();
