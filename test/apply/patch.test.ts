import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { applyChanges, gitPrefix } from '../../src/apply/index.js';
import { formatPatch, hunksOf } from '../../src/report/patch.js';
import type { FileChange } from '../../src/model/changes.js';
import { project, snapshot, write } from '../project.js';
import { commitAll, create, edit, git, rename } from './support.js';

const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
const utf16 = (text: string): Buffer => Buffer.from(`\ufeff${text}`, 'utf16le');
const numbered = (word: string, count: number): string =>
  Array.from({ length: count }, (_, n) => `${word} ${n}`).join('\n');

const FORMS: Record<string, [before: string | Buffer, after: string | Buffer]> = {
  'crlf.js': ['a\r\nb\r\n', 'a\r\nc\r\n'],
  'mixed.js': ['a\r\nb\nc\rd\n', 'a\r\nx\r\nc\rd\n'],
  'bom.js': ['\ufeffa\nb\n', '\ufeffx\nb\n'],
  'latin1.js': [latin1('// é\x85\na\n'), latin1('// é\x85\nü\n')],
  'utf16.ts': [utf16(numbered('é', 200)), utf16(numbered('ü', 200))],
  'utf16be.ts': [utf16('a\n').swap16(), utf16('b\n').swap16()],
  'no-newline.js': ['a\nb', 'x\nb'],
  'gains-newline.js': ['a', 'a\n'],
  'was-empty.js': ['', 'export {};\n'],
  'emptied.js': ["'use strict';\n", ''],
  'dashes.js': ['-- a\n++ b\n', '++ a\n-- b\n'],
  'rewritten.js': [numbered('old', 1500), `${numbered('new', 1500)}\n`],
  'two-hunks.js': [`a\n${numbered('same', 20)}\nb\n`, `x\n${numbered('same', 20)}\ny\n`],
  'a folder/b c.js': ['a\n', 'b\n'],
  'été #1.js': ['a\n', 'b\n'],
  '"it\'s"\t\\\n.js': ['a\n', 'b\n'],
};

const CHANGE_SETS: Record<string, (root: string, name: string, after: string | Buffer) => FileChange[]> = {
  edits: (root, name, after) => [edit(root, name, after)],
  renames: (root, name) => [rename(root, name, `${name}.cjs`)],
  'renames with edits': (root, name, after) => [edit(root, name, after, `moved/${name}`)],
  'new files': (_, name, after) => [create(`new/${name}`, after), create(`bin/${name}`, '#!/bin/sh\n')],
  'new files at the old names': (root, name, after) => [create(name, after), rename(root, name, `${name}.cjs`)],
};

function projectIn(folder: string): string {
  const root = path.join(project({}), folder);
  write(root, Object.fromEntries(Object.entries(FORMS).map(([name, [before]]) => [name, before])));
  fs.chmodSync(path.join(root, 'crlf.js'), 0o777 & ~process.umask());
  return root;
}

const changesOf = (kind: string, root: string): FileChange[] =>
  Object.entries(FORMS).flatMap(([name, [, after]]) => CHANGE_SETS[kind]?.(root, name, after) ?? []);

function gitApply(cwd: string, patch: Buffer): void {
  git(cwd, 'apply', path.join(project({ 'change.patch': patch }), 'change.patch'));
}

test.each(Object.keys(CHANGE_SETS))('git apply gives the real run: %s', async (kind) => {
  const [patched, real] = [projectIn('.'), projectIn('.')];
  const changes = changesOf(kind, real);
  gitApply(patched, formatPatch(changes, { color: false, prefix: gitPrefix(patched) }));
  await applyChanges(real, changes);
  expect(snapshot(patched)).toEqual(snapshot(real));
});

test.each(['.', '../..'])('in a subfolder of a repository, the patch applies from %s', async (from) => {
  const [patched, real] = [projectIn('packages/é b'), projectIn('.')];
  commitAll(path.join(patched, '../..'));
  const changes = changesOf('renames with edits', real);
  gitApply(path.join(patched, from), formatPatch(changes, { color: false, prefix: gitPrefix(patched) }));
  await applyChanges(real, changes);
  expect(snapshot(patched)).toEqual(snapshot(real));
});

test('a coloured patch is readable, and its only control characters are its own', () => {
  const patch = formatPatch([create('é\x1b[2J.ts', utf16('\x1b]0;title\x07 \x9b\u202eü\r\n'))], {
    color: true,
  }).toString();
  expect(patch).toContain('\x1b[32m+');
  expect(stripVTControlCharacters(patch)).toContain('+++ b/é\\u001b[2J.ts');
  expect(stripVTControlCharacters(patch)).toContain('+\\u001b]0;title\\u0007 \\u009b\\u202eü\n');
});

test('hunks are decoded lines', () => {
  const change = { ...create('a.ts', utf16('é\r\nc\r\n')), before: utf16('é\r\nb\r\n') };
  expect(hunksOf(change)).toEqual([{ oldStart: 1, oldLines: 2, newStart: 1, newLines: 2, lines: [' é', '-b', '+c'] }]);
});
