// Finds esmshift's own installation.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { shellWord } from './paths.js';

/** A file of this package, wherever it is installed. */
export const ownFile = (name: string): string =>
  path.join(path.dirname(createRequire(import.meta.url).resolve('esmshift/package.json')), name);

/** A command that starts this very copy. `npx esmshift` would fetch whoever owns that name. */
export function ownCommand(): string {
  const bin = ownFile('dist/command/bin.js');
  // npx and npm scripts put `node_modules/.bin` on the PATH only while they run.
  const lasting = (process.env.PATH ?? '').split(path.delimiter).filter((it) => !it.includes('node_modules'));
  const found = lasting.map((it) => path.join(it, 'esmshift')).find((it) => fs.existsSync(it));
  return found !== undefined && fs.realpathSync(found) === bin ? 'esmshift' : `node ${shellWord(bin)}`;
}
