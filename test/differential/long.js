// node test/differential/long.js [count] [first seed] [--dist <folder>] [--out <folder>] [--shrink <n>]
//   --dist    the build to test, such as a copy that will not change during the run
//   --out     also save each shrunk failure there, ready for regressions/
//   --shrink  how many failures of each kind to shrink (3); the rest are only listed by seed
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { compareSeed } from './compare.js';
import { describeFailure } from './describe.js';
import { render } from './render.js';
import { shrink } from './shrink.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dist: { type: 'string', default: path.join(import.meta.dirname, '../../dist') },
    out: { type: 'string' },
    shrink: { type: 'string', default: '3' },
  },
});
const [count = 2000, firstSeed = 1] = positionals.map(Number);
if (![count, firstSeed, Number(values.shrink)].every(Number.isInteger))
  throw new Error('Counts and seeds are integers.');

const runner = ['src/runner/index.js', 'dist/src/runner/index.js']
  .map((name) => path.resolve(values.dist, name))
  .find(fs.existsSync);
if (!runner) throw new Error(`There is no build in ${values.dist}.`);
const { runMigration } = await import(pathToFileURL(runner).href);

async function report(seed, project, failure) {
  const small = await shrink(project, failure, runMigration);
  const text = describeFailure(`Seed ${seed}`, render(small.project), small.failure);
  console.log(text);
  if (!values.out) return;
  fs.mkdirSync(values.out, { recursive: true });
  fs.writeFileSync(path.join(values.out, `${failure.kind}-${seed}.txt`), text);
}

const seedsByKind = new Map();
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  const { project, failure } = await compareSeed(seed, runMigration);
  if ((seed - firstSeed + 1) % 100 === 0) console.error(`${seed - firstSeed + 1} of ${count}`);
  if (!failure) continue;
  const seeds = [...(seedsByKind.get(failure.kind) ?? []), seed];
  seedsByKind.set(failure.kind, seeds);
  if (seeds.length <= Number(values.shrink)) await report(seed, project, failure);
}

for (const [kind, seeds] of seedsByKind) console.log(`${kind}: seeds ${seeds.join(' ')}`);
console.log(`${[...seedsByKind.values()].flat().length} of ${count} projects differ.`);
process.exitCode = seedsByKind.size > 0 ? 1 : 0;
