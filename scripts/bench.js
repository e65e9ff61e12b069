// Times esmshift beside a floor and the fastest other converter. Usage: bench.js [--runs N] [--monorepo]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { BIN, checkout, copyOf, inScratch, tools } from './measure/cache.js';
import { printHardware, printTable } from './measure/table.js';
import { printVerifyRuns } from './measure/verify-runs.js';
import { writeMonorepo } from './monorepo.js';

const { values } = parseArgs({ options: { runs: { type: 'string', default: '5' }, monorepo: { type: 'boolean' } } });
const runs = Number(values.runs);
if (!Number.isInteger(runs) || runs < 1) {
  console.error('--runs needs a whole number from 1.');
  process.exit(2);
}

const helper = (name) => path.join(import.meta.dirname, 'measure', name);
const FLOOR = { '`@babel/parser` alone': [helper('floor.js')] };
const MIGRATE = { '`esmshift migrate`': [BIN, 'migrate'] };

function measure(cwd, args) {
  const options = { cwd, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe', 'pipe'], maxBuffer: 1 << 28 };
  const start = performance.now();
  const { status, stderr, output } = spawnSync(process.execPath, ['-r', helper('peak.cjs'), ...args], options);
  const ms = performance.now() - start;
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { ms, mb: Number(output[3]) / 1024 };
}

function median(numbers) {
  const sorted = [...numbers].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The first command is the floor. They take turns, each on a fresh project, so that a slow spell hits all alike. */
function compare(title, rounds, fill, commands) {
  const samples = Array.from({ length: rounds }, () =>
    Object.values(commands).map((args) => inScratch(fill, (root) => measure(root, args))),
  );
  const typical = (index, key) => median(samples.map((round) => round[index][key]));
  const rows = Object.keys(commands).map((label, index) => [
    label,
    `${Math.round(typical(index, 'ms'))} ms`,
    (typical(index, 'ms') / typical(0, 'ms')).toFixed(1),
    `${Math.round(typical(index, 'mb'))} MB`,
  ]);
  printTable([title, `Wall time, median of ${rounds}`, 'Times the floor', 'Peak memory'], rows);
}

/** Its dependencies go one folder up, where they resolve and no contender lists them. */
function webpack(root) {
  const source = checkout({ name: 'webpack', version: '5.102.1' });
  for (const name of fs.readdirSync(source))
    if (name === 'node_modules') fs.symlinkSync(path.join(source, name), path.join(root, '..', name));
    else copyOf(path.join(source, name))(path.join(root, name));
}

function tenFiles(root) {
  fs.writeFileSync(path.join(root, 'package.json'), '{ "name": "small", "main": "m9.js" }\n');
  fs.writeFileSync(path.join(root, 'm0.js'), 'exports.depth = 0;\n');
  for (let n = 1; n < 10; n++)
    fs.writeFileSync(
      path.join(root, `m${n}.js`),
      `const below = require('./m${n - 1}');\nexports.depth = below.depth + 1;\n`,
    );
}

compare('webpack 5.102.1', runs, webpack, {
  ...FLOOR,
  ...MIGRATE,
  '@knighted/module 1.6.0': [helper('peer.js'), tools('@knighted/module@1.6.0')],
});
compare('Start-up, ten files', runs * 3, tenFiles, {
  '`node -e 0`': ['-e', '0'],
  '`esmshift --help`': [BIN, '--help'],
  ...MIGRATE,
});
printVerifyRuns();
if (values.monorepo)
  compare('50,000 files', 3, (root) => writeMonorepo(root, 50_000), {
    ...FLOOR,
    'Reading and replacing alone': [helper('replace.js')],
    ...MIGRATE,
  });
printHardware();
