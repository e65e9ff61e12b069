import { expect, test } from 'vitest';
import { stored, wholeTree } from '../apply/support.js';
import { esmshift, project, read, snapshot } from '../project.js';
import { APP, MANIFEST, migrate, outputOf } from './support.js';

const OTHERS = ['a', 'b', 'c', 'd', 'e'];

/** `probe.js` can tell that it has become strict, in a way that no analysis sees. */
const withProbe = (main: string, probe = 'exports.isSloppy = () => HAS_CALLER;\n') => ({
  'package.json': MANIFEST,
  'main.js': `const { isSloppy } = require('./probe');\n${OTHERS.map((it) => `require('./${it}');\n`).join('')}${main}\n`,
  'probe.js': probe.replace('HAS_CALLER', 'Object.getOwnPropertyNames(function () {}).length > 3'),
  ...Object.fromEntries(OTHERS.map((name) => [`${name}.js`, `exports.${name} = 1;\n`])),
});

test('a command that fails beforehand stops the run', () => {
  const root = project(APP);
  const original = wholeTree(root);
  const run = esmshift(root, '--verify', 'echo already broken; exit 1');
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/fails before.*already broken/s) });
  expect(wholeTree(root)).toEqual(original);
});

test('a command that passes runs twice and leaves the usual migration', () => {
  const [root, reference, logs] = [project(APP), project(APP), project({})];
  migrate(reference);
  expect(migrate(root, ['--verify', `node main.js >> '${logs}/runs'`]).status).toBe(0);
  expect(read(logs, 'runs')).toBe('hello 3\nhello 3\n');
  expect(snapshot(root)).toEqual(snapshot(reference));
});

test.each([
  [
    'a stack trace',
    withProbe('isSloppy();', "exports.isSloppy = () => {\n  if (!(HAS_CALLER)) throw Error('no');\n};\n"),
  ],
  ['only an exit code', withProbe('process.exitCode = isSloppy() ? 0 : 1;')],
  ['fewer passes in Mocha', withProbe('console.log(`  ${isSloppy() ? 3 : 2} passing (1ms)`);')],
  ['fewer passes in TAP', withProbe('console.log(`# pass ${isSloppy() ? 3 : 2}`);')],
])('finds the one file to keep from %s, as a single run', (_, files) => {
  const root = project(files);
  const [original, before] = [wholeTree(root), outputOf(root)];
  const { status, rungs, filesWith } = migrate(root, ['--verify', 'node main.js']);
  expect([status, filesWith('kept-by-verify')]).toEqual([0, ['probe.js']]);
  expect(Object.keys(rungs).filter((name) => rungs[name] === 3)).toEqual(['probe.js']);
  expect(outputOf(root)).toBe(before);
  expect(stored(root)).toEqual(['000001.journal']);
  expect(esmshift(root, '--check').status).toBe(0);
  esmshift(root, 'undo');
  expect(wholeTree(root)).toEqual(original);
});

test.each([
  ['every later run fails', 'cat "$ONCE" && rm "$ONCE"'],
  ['only the untouched project passes', 'cat lib/old.js'],
])('when %s, the original is restored and the run fails', (_, command) => {
  const root = project(APP);
  const original = snapshot(root);
  const once = `${project({ once: '' })}/once`;
  const { status, diagnostics } = migrate(root, ['--verify', command.replaceAll('$ONCE', once)]);
  expect(status).toBe(1);
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ code: 'verify-failed', reason: expect.stringContaining('No such file') }),
  );
  expect([snapshot(root), stored(root)]).toEqual([original, []]);
});
