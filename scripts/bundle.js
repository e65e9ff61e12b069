// Joins the command's own modules into a few files, since Node takes longer to load two hundred than to run them.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const DIST = path.join(import.meta.dirname, '../dist');
const outdir = path.join(DIST, 'command');

fs.rmSync(outdir, { recursive: true, force: true });
const common = { entryNames: '[name]', outdir, bundle: true, packages: 'external', format: 'esm', platform: 'node' };
await build({ ...common, entryPoints: [path.join(DIST, 'src/cli/bin.js')], splitting: true });
// A worker thread is started by its file's name.
await build({ ...common, entryPoints: [path.join(DIST, 'src/analyze/worker.js')] });
