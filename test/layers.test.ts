// The linter checks the layers. This checks the rules of the source that it cannot say.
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

// A project that pins Node 18 runs esmshift with it, as under nvm, to migrate with `--node 18.20`.
test('the source uses no array method that Node 18 lacks', () => {
  const files = fs.readdirSync(path.join(REPO, 'src'), { recursive: true }).filter((it) => it.endsWith('.ts'));
  expect(files.filter((file) => /\.to(Sorted|Reversed|Spliced)\(/.test(read(REPO, `src/${file}`)))).toEqual([]);
});
