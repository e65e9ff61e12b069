import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { explainCode, explainFile } from '../../src/report/explain.js';
import { pretty } from '../../src/report/pretty/index.js';
import { large, odd, outcomeOf, plain, sampleMessages, small } from './outcomes.js';

test('prints files, diagnostics, root causes, counts and next steps', () => {
  expect(pretty(small(), plain)).toMatchInlineSnapshot(`
    "Files that would change
      M index.js                        require-to-import, exports-to-esm
      R lib/config.js → lib/config.cjs  package-json
      M lib/plugins.js                  require-to-import, exports-to-esm
      R lib/reload.js → lib/reload.cjs  package-json
      M package.json                    package-json

    lib/config.js:3:16  step-down sample-follows  In a cycle with a CommonJS file
        2 | const path = require('path');
      > 3 | const plugin = require(name);
          |                ^
      It is loaded by \`lib/reload.js\` while that file loads.
      Fix: Convert lib/reload.js first.
      Caused by lib/reload.js:3:16 (sample-cache)

    lib/plugins.js:3:16  step-down sample-computed  Computed require
        2 | const path = require('path');
      > 3 | const plugin = require(name);
          |                ^
      The name is only known at run time.
      Fix: Use \`await import()\`.

    lib/reload.js:3:16  step-down sample-cache  Reloads through require.cache
        2 | const path = require('path');
      > 3 | const plugin = require(name);
          |                ^
      \`./config\` is reloaded, which ES modules cannot be.
      Fix: Export a factory, and call it again.

    package.json:1:1  note sample-note  engines.node was raised
      > 1 | {}
          | ^
      The output needs a newer Node.
      Fix: Nothing.

    What holds the most files back
      2 files  lib/reload.js:3:16  step-down sample-cache  Reloads through require.cache
      1 file   lib/plugins.js:3:16  step-down sample-computed  Computed require

    5 files would change, 2 renamed. Nothing was written.
    4 modules: 1 plain ESM, 1 bridged, 2 CommonJS.

    Next steps
      - Run \`npm test\`.
    "
  `);
});

test('colour changes nothing but colour', () => {
  const colored = pretty(small(), { ...plain, color: true });
  expect(colored).toContain('\u001b[');
  expect(stripVTControlCharacters(colored)).toBe(pretty(small(), plain));
});

test('folds long lists, and --verbose unfolds them', () => {
  const outcome = large(5000);
  const folded = pretty(outcome, plain);
  expect(folded.split('\n').length).toBeLessThan(170);
  expect(folded).toMatch(/… \d+ more sample-computed in \d+ files[^]*--verbose/);
  const full = pretty(outcome, { ...plain, verbose: true });
  expect(full).not.toContain('…');
  expect(full.match(/^ {2}Fix: /gm)).toHaveLength(outcome.report.diagnostics.length);
});

test('in a small project, every file with a diagnostic gets a position', () => {
  const names = Array.from({ length: 40 }, (_, n) => `f${n}.js`);
  const text = pretty(
    outcomeOf(
      {},
      names.map((file) => ({ code: 'sample-computed', file })),
    ),
    plain,
  );
  for (const name of names) expect(text).toContain(`${name}:1:1`);
});

test('shows only the part of a minified line that matters', () => {
  const before = `${'a();'.repeat(50_000)}require(x);${'b();'.repeat(50_000)}`;
  const outcome = outcomeOf({ 'min.js': { before } }, [{ code: 'sample-computed', file: 'min.js', at: 200_000 }]);
  const lines = pretty(outcome, plain).split('\n');
  const marked = lines.findIndex((line) => line.includes('require(x)'));
  expect(lines[marked].length).toBeLessThan(130);
  expect(lines[marked + 1].indexOf('^')).toBe(lines[marked].indexOf('require(x)'));
});

test('names and source cannot control the terminal', () => {
  expect(pretty(odd(), plain)).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
});

test('explains a code with its example', () => {
  const text = explainCode('sample-cache', sampleMessages['sample-cache'], false);
  expect(text).toMatch(/`<name>` is reloaded[^]*Before\n {2}old\(\);\n\nAfter\n {2}mended\(\);/);
});

test('explains a file down to its root cause', () => {
  const text = explainFile('lib/config.js', small(), plain);
  expect(text).toMatch(/^lib\/config.js: rung 3, CommonJS[^]*because lib\/reload.js:3:16[^]*Export a factory/);
  expect(explainFile('README.md', small(), plain)).toContain('no rung');
});

test('folds the middle of a long chain', () => {
  let cause;
  for (let n = 0; n < 100; n++) cause = { code: 'sample-follows', file: `f${n}.js`, cause };
  expect(explainFile('f99.js', outcomeOf({}, [cause]), plain)).toMatch(/… 90 more links.*\n {2}because f0.js/);
});
