import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parse } from '@babel/parser';
import { analyzeSource } from '../dist/src/analyze/index.js';
import { bunFolder } from '../scripts/tool-cache.js';
import { unpack } from './case-file.js';
import { esmshiftHere } from './in-process.js';
import { DIFFS, diffOf, PINNED } from './pinned-diffs.js';
import { BIN, snapshot } from './project.js';
import { record, recordedOutputOf } from './recorded-outputs.js';

const INSTALL = {
  npm: 'npm install --ignore-scripts --no-audit --no-fund --prefer-offline',
  pnpm: 'pnpm install --ignore-scripts --prefer-offline',
  bun: 'bun install --ignore-scripts',
  yarn: 'yarn install --ignore-scripts --prefer-offline',
};

const SOURCE = /(?<!\.d)\.m?[jt]sx?$/;

/** Vitest sets these for its own tests, and a case must not inherit them. */
const OUTSIDE_VITEST = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^(VITEST.*|BASE_URL|MODE|DEV|PROD|SSR|TEST)$/.test(name))
    .map((name) => [name, undefined]),
);

function shell(command, { root, env }) {
  return new Promise((resolve) => {
    const options = {
      cwd: root,
      env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, NODE_ENV: undefined, ...OUTSIDE_VITEST, ...env },
    };
    execFile('bash', ['-c', command], options, (error, stdout, stderr) =>
      resolve({ failed: error && stdout + stderr, stdout, stderr }),
    );
  });
}

function start(spec, project) {
  const manifest = () =>
    JSON.parse(fs.readFileSync(path.join(project.root, 'package.json'), 'utf8').replace(/^\ufeff/, ''));
  return shell(spec.run ?? manifest().scripts.start, project);
}

const textOf = ({ bytes }) =>
  Buffer.from(bytes, 'latin1')
    .toString()
    .replace(/^\ufeff/, '');
const squeezed = (text) => text.replace(/\s+/g, '');

/** Comments that name a module may change along with it, and Istanbul's become c8's. */
function commentsOf(file) {
  try {
    const { comments } = parse(textOf(file), {
      sourceType: 'unambiguous',
      errorRecovery: true,
      plugins: ['typescript'],
    });
    return comments
      .map(({ value }) => squeezed(value))
      .filter((text) => !/import|require|reference|sourceMapping|istanbul/.test(text));
  } catch {
    return [];
  }
}

function commonJsLeftIn(name, file) {
  const { traits, loads } = analyzeSource(name, textOf(file));
  if (/\.c[jt]s$/.test(name)) return 'renamed';
  return traits.commonjs ? 'CommonJS' : loads.some(({ kind }) => kind === 'require') ? 'bridge' : undefined;
}

function checkFiles(spec, before, after, expect) {
  for (const [name, file] of Object.entries(before)) {
    const heirs = ['c', 'm', ''].map((mark) =>
      name.replace(/\.[cm]?([jt]s(\.map)?)$|$/, (_, kind = 'js') => `.${mark}${kind}`),
    );
    const heir = heirs.find((it) => after[it] && !before[it]) ?? name;
    if (spec.gone.includes(name) && !after[heir]) continue;
    expect(after[heir]?.mode, `the mode of ${name}`).toBe(file.mode);
    if (name.includes('node_modules/')) expect(after[heir]).toEqual(file);
    else if (SOURCE.test(name)) {
      const kept = squeezed(textOf(after[heir]));
      expect(commentsOf(file).filter((text) => !kept.includes(text))).toEqual([]);
      const mustBeClean = spec.args.startsWith('migrate') && !spec.except.includes(name);
      if (mustBeClean) expect(commonJsLeftIn(heir, after[heir]), name).toBeUndefined();
    }
  }
}

/** What was decided, in a form that reads well in a diff. */
function decisionsIn({ files, diagnostics, upgrades = [] }) {
  const nameOf = ({ path: name, newPath }) => (name === newPath ? name : `${name}→${path.extname(newPath)}`);
  const rows = {
    esm: files.filter(({ rung }) => rung === 1).map(nameOf),
    bridged: files.filter(({ rung }) => rung === 2).map(nameOf),
    commonjs: files.filter(({ rung }) => rung === 3).map(nameOf),
    created: files.filter(({ status }) => status === 'created').map(nameOf),
    upgrades: upgrades.map(({ id, status }) => `${id}:${status}`),
    codes: [...new Set(diagnostics.map(({ code }) => code))].sort(),
  };
  return Object.entries(rows)
    .flatMap(([label, words]) => (words.length > 0 ? `${label}: ${words.join(' ')}` : []))
    .join('\n');
}

/** `FILE TEXT => TEXT` plants a bug, which the case's command must notice. */
async function checkCatch(line, spec, project, baseline, expect) {
  const [, name, from, to] = /^(\S+) (.+?) => (.*)$/.exec(line);
  const file = path.join(project.root, name);
  const text = fs.readFileSync(file, 'utf8');
  expect(text).toContain(from);
  fs.writeFileSync(
    file,
    text.replace(from, () => to),
  );
  expect(await start(spec, project), line).not.toMatchObject({ failed: null, stdout: baseline.stdout });
  fs.writeFileSync(file, text);
}

/** The package manager and the project's tools read the environment, so a case with an install gets a process of its own. */
async function esmshiftIn(project, args) {
  const file = path.join(project.root, '../report.json');
  const { failed, stdout, stderr } = await shell(
    `node "${BIN}" ${args} --reporter=json --output-file "${file}"`,
    project,
  );
  expectReport(file, stdout + stderr);
  return { status: failed ? 1 : 0, output: stdout + stderr, report: JSON.parse(fs.readFileSync(file, 'utf8')) };
}

function expectReport(file, output) {
  if (!fs.existsSync(file)) throw new Error(`esmshift wrote no report:\n${output}`);
}

/** Runs a case before and after its migration. `installed` is a `node_modules` folder with its dependencies. */
export async function checkCase(spec, { expect, onTestFinished }, installed) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-case-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  const copy = (name) => unpack(spec, path.join(folder, name), installed);
  const project = copy('after');
  if (spec.install === 'bun') project.env.PATH = (await bunFolder()) + path.delimiter + project.env.PATH;
  if (spec.install) expect((await shell(INSTALL[spec.install], project)).failed).toBeNull();
  const baseline = { stdout: spec.stdout ?? recordedOutputOf(spec) };
  if (baseline.stdout === undefined) {
    const { failed, stdout } = await start(spec, spec.install ? project : copy('before'));
    expect(failed, 'before the migration').toBeNull();
    record(spec, (baseline.stdout = stdout));
    // nyc empties this folder on each run, so what the first run left there is no file of the project.
    fs.rmSync(path.join(project.root, '.nyc_output'), { recursive: true, force: true });
  }
  const migrate = () =>
    spec.install ? esmshiftIn(project, spec.args) : esmshiftHere(project.root, ...spec.args.split(' '));
  const look = () => snapshot(project.root, { withDependencies: !spec.install });
  const before = look();
  const first = await migrate();
  const after = look();
  expect(first.status, first.output).toBe(0);
  expect((await migrate()).status).toBe(0);
  expect(look(), 'a second run').toEqual(after);
  expect(await start(spec, project)).toMatchObject({ failed: null, stdout: baseline.stdout });
  for (const line of spec.catches) await checkCatch(line, spec, project, baseline, expect);
  checkFiles(spec, before, after, expect);
  for (const command of spec.after) expect((await shell(command, project)).failed, command).toBeNull();
  for (const pattern of spec.reports) expect(first.output).toMatch(new RegExp(pattern));
  expect(decisionsIn(first.report)).toMatchSnapshot();
  if (PINNED.includes(spec.name))
    await expect(diffOf(before, after)).toMatchFileSnapshot(
      path.join(DIFFS, `${path.basename(spec.name, '.txt')}.diff`),
    );
}
