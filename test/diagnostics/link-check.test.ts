import { expect, test, vi } from 'vitest';
import { migrate } from '../../src/index.js';
import { node, project, read } from '../project.js';

// The check is there for faults that nobody knows of, so one is planted: a marked file gets a wrong line.
vi.mock('../../transforms/strict-mode.js', () => ({
  makeStrict() {},
  strictMode: {
    editSource(file) {
      const line = /\/\/ fault: (.*)/.exec(file.text)?.[1];
      if (line && file.module.format === 'esm')
        file.edit({ start: file.text.length, end: file.text.length, text: line });
    },
  },
}));

test.each([
  ['export default default;', 'it would not parse as a module'],
  ["import './gone.js';", '"./gone.js" would name no file'],
  ["import { three } from './one.js';", '"./one.js" would have no export "three"'],
])('a file that would get `%s` is held back, and the rest is migrated', async (line, reason) => {
  const two = `// fault: ${line}\nexports.two = require('./one').one + 1;\n`;
  const root = project({
    'package.json': { name: 'app', private: true },
    'main.js': "const { two } = require('./two');\nconsole.log(two);\n",
    'two.js': two,
    'one.js': 'exports.one = 1;\n',
  });
  const { diagnostics, files } = await migrate({ cwd: root });
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ code: 'link-check', file: 'two.js', reason: expect.stringContaining(reason) }),
  );
  expect(Object.fromEntries(files.map(({ newPath, rung }) => [newPath, rung]))).toMatchObject({
    'main.js': 1,
    'two.cjs': 3,
    'one.js': 1,
  });
  expect(read(root, 'two.cjs')).toBe(two);
  expect(node(root, 'main.js').stdout).toBe('2\n');
});
