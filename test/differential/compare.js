import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import ts from 'typescript';
import { candidates } from './generate.js';
import { PLAIN_MANIFEST, render } from './render.js';

/** The program is broken before the migration, so it proves nothing. */
export const INVALID = { kind: 'invalid' };

/** Generated programs choose other exit codes, so this one means an uncaught error. */
const THROWN = 1;

/** Compiles each file to the format that Node will take its output for. */
function compile(root) {
  const isModule = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')).type === 'module';
  fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
  fs.mkdirSync(path.join(root, 'dist'));
  for (const name of fs.readdirSync(root).filter((it) => it.endsWith('ts'))) {
    const module = name.endsWith('.mts') || (isModule && name.endsWith('.ts')) ? 'esnext' : 'commonjs';
    const compilerOptions = { module, target: 'es2022', esModuleInterop: true };
    const { outputText } = ts.transpileModule(fs.readFileSync(path.join(root, name), 'utf8'), { compilerOptions });
    fs.writeFileSync(path.join(root, 'dist', name.replace(/ts$/, 'js')), outputText);
  }
}

function run(root) {
  const isTyped = fs.existsSync(path.join(root, 'tsconfig.json'));
  if (isTyped) compile(root);
  const names = ['main.js', 'main.cjs', 'main.mjs'].map((name) => (isTyped ? `dist/${name}` : name));
  const entry = names.find((name) => fs.existsSync(path.join(root, name))) ?? names[0];
  const options = { cwd: root, encoding: 'utf8', env: {}, timeout: 60_000 };
  const { status, stdout, stderr, error } = spawnSync(process.execPath, ['--no-warnings', entry], options);
  if (error) throw error;
  return { status, stdout, stderr };
}

function write(root, texts) {
  for (const [name, text] of Object.entries({ 'package.json': JSON.stringify(PLAIN_MANIFEST), ...texts })) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
}

function readTree(root) {
  const names = fs
    .readdirSync(root, { recursive: true })
    .filter((name) => /^(?!dist).*\.([cm]?[jt]s|json)$/.test(name));
  return Object.fromEntries(names.sort().map((name) => [name, fs.readFileSync(path.join(root, name), 'utf8')]));
}

/** An error without the names in it, so that one fault is one kind. */
function kindOfError(text) {
  const line = /^\w*Error\b.*/m.exec(text)?.[0] ?? 'unknown';
  const general = line.replace(/'[^']*'|\S*\/\S*|\S+(?= is not)/g, '').toLowerCase();
  return general
    .match(/[a-z]+/g)
    .slice(0, 8)
    .join('-');
}

function differenceOf(before, after) {
  if (after.status === THROWN) return { kind: `throws-${kindOfError(after.stderr)}`, detail: after.stderr };
  const detail = `before (exit ${before.status}):\n${before.stdout}after (exit ${after.status}):\n${after.stdout}`;
  if (after.status !== before.status) return { kind: 'exit-code', detail };
  if (after.stdout === before.stdout) return undefined;
  const sorted = ({ stdout }) => stdout.split('\n').sort().join('\n');
  return { kind: sorted(before) === sorted(after) ? 'output-order' : 'output', detail };
}

/** The writer has tests of its own, and its care for the disk would take most of the time here. */
async function migrateAndCompare(root, before, runMigration) {
  const changesOf = async () => (await runMigration({ cwd: root, dryRun: true })).changes;
  const changes = await changesOf();
  for (const { path: name, before: old } of changes) if (old) fs.rmSync(path.join(root, name));
  for (const { newPath, after } of changes) fs.writeFileSync(path.join(root, newPath), after);
  const migrated = readTree(root);
  const difference = differenceOf(before, run(root));
  if (difference) return { ...difference, migrated };
  const detail = (await changesOf()).map(({ newPath, after }) => `${newPath} became:\n${after}`).join('');
  return detail === '' ? undefined : { kind: 'second-run-changes', detail, migrated };
}

/** Runs `main.js` before and after a migration. Gives `INVALID`, a failure `{ kind, detail, migrated }`, or nothing. */
export async function compare(texts, runMigration) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-differential-')));
  try {
    write(root, texts);
    const before = run(root);
    if (before.status === THROWN) return INVALID;
    return await migrateAndCompare(root, before, runMigration).catch((error) => ({
      kind: `crash-${kindOfError(String(error))}`,
      detail: error.stack,
      migrated: {},
    }));
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}

/** Compares the seed's first project that runs. */
export async function compareSeed(seed, runMigration) {
  for (const project of candidates(seed)) {
    const failure = await compare(render(project), runMigration);
    if (failure !== INVALID) return { project, failure };
  }
}
