// Joins the command's own modules into a few files, since Node takes longer to load two hundred than to run them.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const DIST = path.join(import.meta.dirname, '../dist');
const outdir = path.join(DIST, 'command');

fs.rmSync(outdir, { recursive: true, force: true });
const common = { entryNames: '[name]', outdir, bundle: true, packages: 'external', format: 'esm', platform: 'node' };
await build({ ...common, entryPoints: [path.join(DIST, 'src/cli/bin.js')], splitting: true });
// A thread loads its code anew, so each gets one file with only what it runs.
await build({
  ...common,
  entryPoints: ['src/analyze/worker.js', 'src/check/link/link-worker.js'].map((name) => path.join(DIST, name)),
});
