// Removes what tsc once wrote for sources that are gone, so that it is not packed. Current output is left in place.
import fs from 'node:fs';
import path from 'node:path';

const repo = path.join(import.meta.dirname, '..');
const dist = path.join(repo, 'dist');

const sourceOf = (output) =>
  path.join(repo, path.relative(dist, output).replace(/\.(?:d\.([cm]?)ts|([cm]?)js)$/, '.$1$2ts'));

for (const entry of fs.existsSync(dist) ? fs.readdirSync(dist, { recursive: true, withFileTypes: true }) : []) {
  const file = path.join(entry.parentPath, entry.name);
  const isBundle = entry.parentPath === path.join(dist, 'command');
  if (entry.isFile() && !isBundle && !fs.existsSync(sourceOf(file))) fs.rmSync(file);
}
