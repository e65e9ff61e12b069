// Migrates the published packages of corpus.json and runs their own tests. Usage: corpus.js [--peer] [names…]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { BIN, checkout, copyOf, editManifest, inScratch, readJson, tools } from './measure/cache.js';
import { countFormats } from './measure/formats.js';
import { printHardware, printTable } from './measure/table.js';

const { values, positionals } = parseArgs({ options: { peer: { type: 'boolean' } }, allowPositionals: true });

/** The closing lines of TAP and node:test, of Mocha and tap, and of Jest. */
const TOTALS = [/^# pass\s+(\d+)/gm, /(\d+) passing/g, /^Tests:.*\b(\d+) passed/gm];

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, timeout: 180_000, maxBuffer: 1 << 28 });
  return { ok: status === 0, output: stripVTControlCharacters(`${stdout}\n${stderr}`) };
}

function runTests(root) {
  const { ok, output } = run(root, 'npm', 'test', '--silent');
  const totals = TOTALS.flatMap((pattern) => [...output.matchAll(pattern)]);
  return { ok, output, passes: totals.reduce((sum, [, count]) => sum + Number(count), 0) };
}

const esmshift = (root) => run(root, process.execPath, BIN, 'migrate');

/** It rewrites source files only, so `type` and Jest's flag are set for it. It cannot use TypeScript 7. */
function cjstoesm(root) {
  const bin = path.join(tools('cjstoesm@3.0.0', 'typescript@5.9.3'), 'node_modules/cjstoesm/bin/cjstoesm.js');
  // Without a file at the top it takes one folder for the root, and leaves the others unconverted.
  const anchor = path.join(root, 'corpus-anchor.js');
  fs.writeFileSync(anchor, '');
  const result = run(root, process.execPath, bin, 'transform', '{*.js,!(node_modules)/**/*.js}');
  fs.rmSync(anchor);
  const { test } = readJson(path.join(root, 'package.json')).scripts;
  const scripts = { test: test.replace(/^jest/, 'NODE_OPTIONS=--experimental-vm-modules jest') };
  editManifest(root, { type: 'module', scripts });
  return result;
}

function judge(root, migrate, expected) {
  const migration = migrate(root);
  const formats = countFormats(root);
  const tests = runTests(root);
  const works = migration.ok && tests.ok && tests.passes === expected;
  const { output } = migration.ok ? tests : migration;
  if (!works) console.error(`  ${migrate.name}: ${/^.*Error\b.*/m.exec(output)?.[0].trim() ?? 'other test results'}`);
  return { ...formats, works, passes: tests.passes };
}

function measure(entry, converters) {
  const copy = copyOf(checkout(entry));
  console.error(`testing ${entry.name}`);
  const { ok, passes, output } = inScratch(copy, runTests);
  if (!ok || passes === 0) {
    console.error(`  left out, as its tests fail before any migration:\n${output.slice(-2000)}`);
    return [];
  }
  const results = converters.map((migrate) => inScratch(copy, (root) => judge(root, migrate, passes)));
  return [{ entry, passes, results }];
}

const cells = ({ works, passes, files, esm, clean }) =>
  works ? [`${passes} pass`, `${esm}/${files}`, `${clean}/${files}`] : ['broken', '–', '–'];

/** Each package weighs the same, and a broken one counts as nothing converted. */
function totals(results) {
  const working = results.filter(({ works }) => works);
  const share = (key) => working.reduce((sum, result) => sum + result[key] / result.files, 0) / results.length;
  return [
    `${working.length} of ${results.length}`,
    ...['esm', 'clean'].map((key) => `${(100 * share(key)).toFixed(1)}%`),
  ];
}

const corpus = readJson(path.join(import.meta.dirname, 'corpus.json'));
const unknown = positionals.find((name) => !corpus.some((entry) => entry.name === name));
if (unknown) {
  console.error(`"${unknown}" is not in scripts/corpus.json.`);
  process.exit(2);
}
const converters = values.peer ? [esmshift, cjstoesm] : [esmshift];
const chosen = corpus.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
const rows = chosen.flatMap((entry) => measure(entry, converters));

printTable(
  ['Package', 'Tests', ...converters.flatMap(({ name }) => [name, 'ESM', 'Clean'])],
  [
    ...rows.map(({ entry, passes, results }) => [`${entry.name} ${entry.version}`, passes, ...results.flatMap(cells)]),
    ['**All**', '', ...converters.flatMap((_, index) => totals(rows.map(({ results }) => results[index])))],
  ],
);
printHardware();
process.exitCode = rows.length === chosen.length && rows.every(({ results }) => results[0].works) ? 0 : 1;
