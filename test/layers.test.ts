// The linter checks the layers. This checks the one rule that a pattern for import paths cannot say.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { read, REPO } from './project.js';

const TOOLS = path.join(REPO, 'src/integrations/tools');

/** `linters/eslint` for `linters/eslint/edit.ts`, and `linters/biome` for `linters/biome.js`. */
const toolOf = (file) => /^[\w-]+\/[\w-]+/.exec(file)?.[0];

test('no tool imports another', () => {
  const files = fs.readdirSync(TOOLS, { recursive: true }).map((name) => name.replaceAll(path.sep, '/'));
  const imports = files
    .filter((file) => file.endsWith('.ts') && file !== 'index.ts')
    .flatMap((file) =>
      [...read(TOOLS, file).matchAll(/^(?:import|\}).* from '(\..*)';$/gm)].map(([, to]) => [
        file,
        path.posix.join(path.posix.dirname(file), to),
      ]),
    );
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(([from, to]) => toolOf(to) && toolOf(to) !== toolOf(from))).toEqual([]);
});
