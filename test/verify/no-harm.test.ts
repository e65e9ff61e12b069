// A project's own scripts may write, deploy or reset. None of that may last.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { commitAll, stored } from '../apply/support.js';
import { esmshift, project, read, snapshot, write } from '../project.js';
import { app, IS_MIGRATED, SPY, verify } from './support.js';

const savedCopies = (root) => {
  const folder = path.join(
    root,
    '.esmshift',
    stored(root).find((name) => name.startsWith('edited-')),
  );
  return fs.readdirSync(folder).map((name) => read(folder, name));
};

test.each([true, false])(
  'what a check writes over is put back, and its bytes are kept (repository: %s)',
  (isRepository) => {
    const root = project({ ...app({ lint: 'sh tidy.sh' }), 'tidy.sh': 'printf formatted > notes.md\n' });
    if (isRepository) commitAll(root);
    write(root, { 'notes.md': 'untracked' });
    const { status, messagesOf } = verify(root);
    expect([status, read(root, 'notes.md'), savedCopies(root)]).toEqual([0, 'untracked', ['formatted']]);
    expect(messagesOf('check-wrote-files').join()).toMatch(/notes\.md.*\.esmshift\/edited-/s);
  },
);

test('a test that approves its own new snapshot has failed', () => {
  const root = project({
    ...app({ test: 'node check.js' }),
    'spy.js': SPY,
    'spy.snap': 'true',
    'check.js': "require('fs').writeFileSync('spy.snap', String(require('./spy').isScript()));\n",
  });
  expect(verify(root).kept).toEqual(['spy.js']);
  expect(read(root, 'spy.snap')).toBe('true');
});

test('bytes that differ in every run are no failure', () => {
  const root = project({ ...app({ test: 'sh test.sh' }), 'test.sh': 'echo $$ > last.json\n', 'last.json': '0' });
  expect(verify(root)).toMatchObject({ status: 0, kept: [] });
  expect(read(root, 'last.json')).toBe('0');
});

test('committed build output is rebuilt as part of the change, and undo takes it back', () => {
  const files = app({ build: 'cp add.js dist/add.txt' });
  const root = project({ ...files, 'dist/add.txt': files['add.js'] });
  commitAll(root);
  const before = snapshot(root);
  expect(verify(root).status).toBe(0);
  expect(read(root, 'dist/add.txt')).toMatch(/^export /);
  esmshift(root, 'undo');
  expect(snapshot(root)).toEqual(before);
});

test("after a failed run, ignored build output is the original's again", () => {
  const files = app({
    build: 'mkdir -p dist && cp add.*js dist/add.txt',
    test: `node -e "process.exit(+(${IS_MIGRATED}))"`,
  });
  const root = project({ ...files, '.gitignore': 'dist\n' });
  commitAll(root);
  expect(verify(root).status).toBe(1);
  expect(read(root, 'dist/add.txt')).toBe(files['add.js']);
});

test('hooks and workspaces are followed, and what may deploy or reset is left out and named', () => {
  const mark = (name) => `node -e "fs.writeFileSync('${name}', '')"`;
  const root = project({
    ...app(
      { build: 'npm run build --workspaces', pretest: 'node seed.cjs', test: mark('tested') },
      { workspaces: ['api'] },
    ),
    'seed.cjs': "require('fs').writeFileSync('seeded', '');\n",
    'api/package.json': {
      name: 'api',
      scripts: { build: `${mark('built')} && npm run deploy`, deploy: mark('deployed') },
    },
  });
  const { status, messagesOf } = verify(root);
  const ran = ['api/built', 'tested', 'api/deployed', 'seeded'].filter((name) => fs.existsSync(path.join(root, name)));
  expect([status, ran]).toEqual([0, ['api/built', 'tested']]);
  expect(messagesOf('step-left-out')).toEqual(
    expect.arrayContaining([expect.stringContaining('deploy'), expect.stringContaining('node seed.cjs')]),
  );
});
