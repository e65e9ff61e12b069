import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { explainCode, explainFile } from '../../src/report/explain.js';
import { pretty } from '../../src/report/pretty/index.js';
import { large, odd, outcomeOf, plain, sampleMessages, small } from './outcomes.js';

test('leads with the result, and then gives causes, files and next steps', () => {
  expect(pretty(small(), plain)).toMatchInlineSnapshot(`
    "5 files would change, 2 renamed. Nothing was written.
    4 modules: 1 plain ESM, 1 bridged, 2 CommonJS.

    step-down sample-follows (1)  In a cycle with a CommonJS file
      lib/config.js:3:16 It is loaded by \`lib/reload.js\` while that file loads.
      Fix: Convert lib/reload.js first.
    step-down sample-computed (1)  Computed require
      lib/plugins.js:3:16 The name is only known at run time.
      Fix: Use \`await import()\`.
    step-down sample-cache (1)  Reloads through require.cache
      lib/reload.js:3:16 \`./config\` is reloaded, which ES modules cannot be.
      Fix: Export a factory, and call it again.

    note sample-note (1)  engines.node was raised
      package.json:1:1 The output needs a newer Node.

    What holds the most files back, tests included
      2 files: lib/reload.js:3:16 (sample-cache)

    Files that would change
      M index.js
      R lib/config.js → lib/config.cjs
      M lib/plugins.js
      R lib/reload.js → lib/reload.cjs
      M package.json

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
  const folded = pretty(outcome, plain).split('\n');
  const renames = folded.filter((line) => line.startsWith('  R '));
  expect(renames).toHaveLength(outcome.report.counts.renamed);
  expect(folded.length - renames.length).toBeLessThan(50);
  expect(folded.join('\n')).toMatch(/sample-computed \(\d+\)[^]*… and \d+ more[^]*--verbose/);
  const full = pretty(outcome, { ...plain, verbose: true });
  expect(full).not.toContain('…');
  expect(full.match(/^ {2}Fix: /gm)).toHaveLength(outcome.report.diagnostics.length);
});

test('with --verbose, every file with a diagnostic gets a position', () => {
  const names = Array.from({ length: 40 }, (_, n) => `f${n}.js`);
  const text = pretty(
    outcomeOf(
      {},
      names.map((file) => ({ code: 'sample-computed', file })),
    ),
    { ...plain, verbose: true },
  );
  for (const name of names) expect(text).toContain(`${name}:1:1`);
});

test('shows only the part of a minified line that matters', () => {
  const before = `${'a();'.repeat(50_000)}require(x);${'b();'.repeat(50_000)}`;
  const outcome = outcomeOf({ 'min.js': { before } }, [{ code: 'sample-computed', file: 'min.js', at: 200_000 }]);
  const lines = pretty(outcome, { ...plain, verbose: true }).split('\n');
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

test('wraps at word ends to the width of the terminal', () => {
  const narrow = pretty(small(), { ...plain, width: 40 });
  expect(narrow.split('\n').filter((line) => line.length > 40)).toEqual([]);
  expect(narrow.split(/\s+/)).toEqual(pretty(small(), plain).split(/\s+/));
});

test('"Before you merge" follows the result, and says the same task once', () => {
  const outcome = small();
  outcome.report.todo = ['a', 'b', 'c', 'd'].map((file) => ({ file, text: 'Mend it.', command: 'mend' }));
  const task = 'Before you merge\n  - a, b, c … and 1 more: Mend it.\n    $ mend\n';
  expect(pretty(outcome, plain).split('\n\n')[1]).toBe(task.trimEnd());
  expect(pretty(outcome, { ...plain, quiet: true })).toBe(task);
});
