import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parse } from '@babel/parser';
import { analyzeSource } from '../dist/src/analyze/index.js';
import { unpack } from './case-file.js';
import { esmshiftHere } from './in-process.js';
import { snapshot } from './project.js';

const SOURCE = /(?<!\.d)\.m?[jt]sx?$/;

function shell(command, { root, env }) {
  return new Promise((resolve) => {
    const options = {
      cwd: root,
      env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, NODE_ENV: undefined, ...env },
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
function decisionsIn({ files, diagnostics }) {
  const nameOf = ({ path: name, newPath }) => (name === newPath ? name : `${name}→${path.extname(newPath)}`);
  const rows = {
    esm: files.filter(({ rung }) => rung === 1).map(nameOf),
    bridged: files.filter(({ rung }) => rung === 2).map(nameOf),
    commonjs: files.filter(({ rung }) => rung === 3).map(nameOf),
    created: files.filter(({ status }) => status === 'created').map(nameOf),
    codes: [...new Set(diagnostics.map(({ code }) => code))].sort(),
  };
  return Object.entries(rows)
    .flatMap(([label, words]) => (words.length > 0 ? `${label}: ${words.join(' ')}` : []))
    .join('\n');
}

/** Runs a case before and after its migration. `installed` is a `node_modules` folder with its dependencies. */
export async function checkCase(spec, { expect, onTestFinished }, installed) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-case-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  const copy = (name) => unpack(spec, path.join(folder, name), installed);
  const baseline = spec.stdout === undefined ? await start(spec, copy('before')) : spec;
  expect(baseline.failed).toBeFalsy();
  const project = copy('after');
  const migrate = () => esmshiftHere(project.root, ...spec.args.split(' '));
  const before = snapshot(project.root);
  const first = await migrate();
  const after = snapshot(project.root);
  expect(first.status, first.output).toBe(0);
  expect((await migrate()).status).toBe(0);
  expect(snapshot(project.root), 'a second run').toEqual(after);
  expect(await start(spec, project)).toMatchObject({ failed: null, stdout: baseline.stdout });
  checkFiles(spec, before, after, expect);
  for (const command of spec.after) expect((await shell(command, project)).failed, command).toBeNull();
  for (const pattern of spec.reports) expect(first.output).toMatch(new RegExp(pattern));
  expect(decisionsIn(first.report)).toMatchSnapshot();
}
