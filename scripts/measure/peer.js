// Converts each file in place with @knighted/module, from the folder that the argument names.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const entry = createRequire(path.join(process.argv[2], 'package.json')).resolve('@knighted/module');
const { transform } = await import(pathToFileURL(entry).href);
const names = fs.readdirSync('.', { recursive: true }).filter((name) => name.endsWith('.js'));

let refused = 0;
for (const name of names)
  await transform(path.resolve(name), { target: 'module', inPlace: true }).catch(() => refused++);
if (refused > names.length / 2) throw new Error(`It refused ${refused} of ${names.length} files.`);
