// The move to Vitest edits ESLint's settings as text, in each format that they may have.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { swapPlugin } from '../src/upgrades/vitest/linter.js';

function swapped(file, text) {
  const files = new Map([[file, text]]);
  const tools = { filesNamed: () => [file], files: { paths: [] } };
  swapPlugin(
    { tools, draft: { textOf: (it) => files.get(it), write: (it, next) => files.set(it, next) } },
    { folder: '' },
  );
  return files.get(file);
}

test.each([
  ['.eslintrc.json', '{ "plugins": ["import", "jest"], "extends": ["plugin:jest/recommended"] }'],
  ['.eslintrc.yml', "plugins: [import, 'jest']\nextends: ['plugin:jest/recommended']\n"],
  ['.eslintrc.yml', 'plugins:\n  - import\n  - jest\nextends:\n  - plugin:jest/recommended\n'],
])('%s: %s', (file, text) => {
  expect(parse(swapped(file, text))).toEqual({
    plugins: ['import', '@vitest'],
    extends: ['plugin:@vitest/legacy-recommended'],
  });
});
