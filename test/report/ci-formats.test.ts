import { createRequire } from 'node:module';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { expect, test } from 'vitest';
import { github } from '../../src/report/github.js';
import { json } from '../../src/report/json.js';
import { markdown } from '../../src/report/markdown.js';
import { sarif } from '../../src/report/sarif.js';
import { large, odd, ODD_NAME, outcomeOf, plain, small } from './outcomes.js';

const CONTROLS = /(?!\n)[\p{Cc}\u202e]/u;

test('json is the report, with controls escaped', () => {
  expect(JSON.parse(json(odd()))).toEqual(odd().report);
  expect(json(odd())).not.toMatch(CONTROLS);
});

test('github annotates diagnostics and pending files, from the top of the repository', () => {
  const lines = github(small(), { ...plain, prefix: 'app/' }).split('\n');
  expect(lines).toContain(
    '::warning file=app/lib/plugins.js,line=3,col=16,title=Computed require (sample-computed)::The name is only known at run time.%0AFix: Use `await import()`.',
  );
  expect(lines).toContain('::notice file=app/package.json,title=Not migrated yet::Would be changed by package-json.');
  expect(github(small({ written: true }), plain)).not.toContain('Not migrated yet');
});

test('a name cannot end a workflow command or start one', () => {
  const text = github(odd(), plain);
  expect(text.trimEnd().split('\n')).toHaveLength(3);
  expect(text).toContain('file=a%2Cb%3A `c` <img src=x>%0A"100%25"');
  expect(text).not.toMatch(CONTROLS);
});

test('sarif has a rule for each result, and links causes', () => {
  const [{ results, tool }] = JSON.parse(sarif(small(), plain)).runs;
  expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(results.map(({ ruleId }) => ruleId));
  expect(results[0].relatedLocations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'lib/reload.js' },
    region: { startLine: 3, startColumn: 16 },
  });
  const [location] = JSON.parse(sarif(odd(), plain)).runs[0].results[0].locations;
  expect(decodeURIComponent(location.physicalLocation.artifactLocation.uri)).toBe(ODD_NAME);
});

function sarifSchema() {
  try {
    return createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  } catch {
    return undefined;
  }
}

test.skipIf(!sarifSchema())('sarif validates against the 2.1.0 schema', () => {
  // It is labelled draft 4, which Ajv 8 does not load; its rules read the same in draft 7.
  const { $schema: _draft, id: _id, ...schema } = sarifSchema();
  const validate = addFormats(new Ajv({ unicodeRegExp: false })).compile(schema);
  for (const outcome of [small(), odd(), outcomeOf({})]) {
    validate(JSON.parse(sarif(outcome, plain)));
    expect(validate.errors).toBeNull();
  }
  expect(validate({ version: '2.1.0', runs: [{}] })).toBe(false);
});

test('markdown has the counts, causes, changes and next steps', () => {
  const text = markdown(small(), plain);
  expect(text).toContain('| 1 | 1 | 2 |');
  expect(text).toContain('1. **2 files**: Reloads through require.cache, at `lib/reload.js:3:16`');
  expect(text).toContain('- `lib/config.js → lib/config.cjs`: package-json (CommonJS)');
  expect(text).toContain('- [ ] Run `npm test`.');
});

test('markdown fits a pull request unless it is verbose', () => {
  const outcome = large(5000);
  expect(markdown(outcome, plain).length).toBeLessThan(65_536);
  expect(markdown(outcome, plain)).toMatch(/… and \d+ more/);
  expect(markdown(outcome, { ...plain, verbose: true })).not.toContain('… and');
});

test('names and source stay text in markdown', () => {
  const outsideCode = markdown(odd(), plain).replace(/(?<!\\)(`+).*?(?<!`)\1(?!`)/g, '');
  expect(outsideCode).toContain('\\<img src=x\\>');
  expect(outsideCode).not.toMatch(/(?<!\\)<img|@someone|(?<!\\)\[link/);
});
