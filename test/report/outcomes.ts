import { messages } from '../../src/model/diagnostics/catalog.js';
import { buildReport } from '../../src/report/build.js';

const message = (severity, title, reason, fix) => {
  return { severity, title, reason, fix, placeholders: ['name'], example: { before: 'old();', after: 'mended();' } };
};

// The reporters' tests have their own messages, so that rewording a real one breaks none of them.
export const sampleMessages = {
  'sample-cache': message(
    'step-down',
    'Reloads through require.cache',
    '`{0}` is reloaded, which ES modules cannot be.',
    'Export a factory, and call it again.',
  ),
  'sample-follows': message(
    'step-down',
    'In a cycle with a CommonJS file',
    'It is loaded by `{0}` while that file loads.',
    'Convert {0} first.',
  ),
  'sample-computed': message(
    'step-down',
    'Computed require',
    'The name is only known at run time.',
    'Use `await import()`.',
  ),
  'sample-broken': message('error', 'Cannot be parsed', 'Unexpected {0}.', 'Mend the syntax.'),
  'sample-note': message('note', 'engines.node was raised', 'The output needs a newer Node.', 'Nothing.'),
};
Object.assign(messages, sampleMessages);

export const plain = { color: false, verbose: false, prefix: '', undoable: true };

const BEFORE = `'use strict';\nconst path = require('path');\nconst plugin = require(name);\n\nmodule.exports = { plugin };\n`;
const AFTER = `import path from 'path';\nconst plugin = require(name);\n\nexport { plugin };\n`;
export const AT = BEFORE.indexOf('require(name)');

/** `files` maps each path to `{ rung, newPath, before, after }`, all optional. */
export function outcomeOf(files, findings = [], rest = {}) {
  const all = Object.entries(files).map(([path, file]) => ({
    path,
    newPath: path,
    rung: 1,
    before: BEFORE,
    after: AFTER,
    ...file,
  }));
  const changes = all
    .filter((file) => file.before !== file.after || file.path !== file.newPath)
    .map(({ path, newPath, rung, before, after }) => {
      const transforms = rung === 1 || rung === 2 ? ['require-to-import', 'exports-to-esm'] : ['package-json'];
      return { path, newPath, before: Buffer.from(before), after: Buffer.from(after), transforms };
    });
  const texts = new Map(all.map(({ path, before }) => [path, before]));
  const originalText = (path) => texts.get(path);
  const input = {
    modules: all,
    changes,
    findings,
    nextSteps: ['Run `npm test`.'],
    written: false,
    originalText,
    ...rest,
  };
  return { report: buildReport(input), root: '/projects/shop', changes: input.changes, originalText };
}

export function small(rest = {}) {
  const cache = { code: 'sample-cache', file: 'lib/reload.js', at: AT, details: ['./config'] };
  const files = {
    'index.js': {},
    'lib/config.js': { rung: 3, newPath: 'lib/config.cjs', after: BEFORE },
    'lib/plugins.js': { rung: 2 },
    'lib/reload.js': { rung: 3, newPath: 'lib/reload.cjs', after: BEFORE },
    'package.json': { rung: null, before: '{}\n', after: '{ "type": "module" }\n' },
  };
  const findings = [
    { code: 'sample-note', file: 'package.json' },
    { code: 'sample-computed', file: 'lib/plugins.js', at: AT },
    { code: 'sample-follows', file: 'lib/config.js', at: AT, details: ['lib/reload.js'], cause: cache },
  ];
  return outcomeOf(files, findings, rest);
}

export function large(size = 1000) {
  const folders = ['lib', 'lib/dependencies', 'lib/util', 'test', 'lib/optimize', 'lib/runtime', 'bin', 'hot'];
  const cache = { code: 'sample-cache', file: 'lib/reload.js', at: AT, details: ['./config'] };
  const [files, findings] = [{ 'lib/reload.js': { rung: 3 } }, [cache]];
  for (let n = 1; n < size; n++) {
    const folder = n % 5 === 0 ? `packages/plugin-${n % 23}/src` : folders[Math.floor(((n % 97) / 97) ** 2 * 8)];
    const file = `${folder}/Module${n}.js`;
    const rung = n % 31 === 0 ? 3 : n % 11 === 0 ? 2 : 1;
    files[file] = rung === 3 ? { rung, newPath: file.replace(/js$/, 'cjs'), after: BEFORE } : { rung };
    if (rung === 2) findings.push({ code: 'sample-computed', file, at: AT });
    if (rung === 3) findings.push({ code: 'sample-follows', file, at: AT, details: [cache.file], cause: cache });
  }
  return outcomeOf(files, findings);
}

/** Names and source that look like markup or terminal control. */
export const ODD_NAME = 'a,b: `c` <img src=x>\n"100%"\u001b[31m.js';
export const ODD_TEXT = '</template></script><img src=x> @someone [link](x) \u001b[2J\u009b\u202e';

export const odd = () =>
  outcomeOf({ [ODD_NAME]: { rung: 2, before: `// ${ODD_TEXT}\n`, after: `// ${ODD_TEXT}!\n` } }, [
    { code: 'sample-follows', file: ODD_NAME, at: 3, details: [ODD_TEXT] },
  ]);
