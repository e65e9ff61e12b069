import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parse } from '@babel/parser';
import { describe, test } from 'vitest';
import { analyzeSource } from '../src/analyze/index.js';
import { installedCopy, readCase, unpack } from './case-file.js';
import { BIN, snapshot } from './project.js';

const FOLDER = path.join(import.meta.dirname, 'cases');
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

/** Comments that name a module may change along with it. */
function commentsOf(file) {
  try {
    const { comments } = parse(textOf(file), {
      sourceType: 'unambiguous',
      errorRecovery: true,
      plugins: ['typescript'],
    });
    return comments
      .map(({ value }) => squeezed(value))
      .filter((text) => !/import|require|reference|sourceMapping/.test(text));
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
      expect(commentsOf(file).filter((text) => !squeezed(textOf(after[heir])).includes(text))).toEqual([]);
      const mustBeClean = spec.args.startsWith('migrate') && !spec.except.includes(name);
      if (mustBeClean) expect(commonJsLeftIn(heir, after[heir]), name).toBeUndefined();
    }
  }
}

async function check(spec, folder, expect) {
  const baseline = spec.stdout === undefined ? await start(spec, unpack(spec, path.join(folder, 'before'))) : spec;
  expect(baseline.failed).toBeFalsy();
  const project = unpack(spec, path.join(folder, 'after'));
  const migrate = () => shell(`"${process.execPath}" "${BIN}" ${spec.args}`, project);
  const before = snapshot(project.root);
  const first = await migrate();
  const after = snapshot(project.root);
  expect(first.failed).toBeFalsy();
  expect((await migrate()).failed).toBeFalsy();
  expect(snapshot(project.root), 'a second run').toEqual(after);
  expect(await start(spec, project)).toMatchObject({ failed: null, stdout: baseline.stdout });
  checkFiles(spec, before, after, expect);
  for (const command of spec.after) expect((await shell(command, project)).failed, command).toBeNull();
  for (const pattern of spec.reports) expect(first.stdout + first.stderr).toMatch(new RegExp(pattern));
}

describe.concurrent('a small project prints the same after its migration', () => {
  for (const name of fs.readdirSync(FOLDER, { recursive: true }).filter((it) => it.endsWith('.txt'))) {
    const spec = readCase(path.join(FOLDER, name));
    // A few cases need another Node or a large tool, which the repository does not install.
    test.runIf(spec.deps.every(installedCopy))(name, async ({ expect, onTestFinished }) => {
      const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-case-')));
      onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
      await check(spec, folder, expect);
    });
  }
});
