// Adds `import { vi } from 'vitest'` to each translated file that needs it, so that no linter has to be told of a new
// global.
import { endOf } from '../../analyze/syntax/nodes.js';
import { parseTree } from '../../integrations/sources.js';
import type { Style } from '../../model/text.js';
import { isTypeScript } from '../../support/paths.js';
import { applyEdits, insert } from '../../text/edits.js';
import { lineTail } from '../../text/layout.js';
import { quoted } from '../../text/style.js';
import { headerEnd } from './suites/module-mocks.js';
import { TYPES } from './suites/type-names.js';

const GLOBALS = ['afterAll', 'afterEach', 'beforeAll', 'beforeEach', 'describe', 'expect', 'it', 'test'];

function importFor(values: string[], types: string[], style: Style): string {
  const pad = style.braceSpacing ? ' ' : '';
  const [head, names] =
    values.length === 0 ? ['import type', types] : ['import', [...values, ...types.map((it) => `type ${it}`)]];
  return `${head} {${pad}${names.join(', ')}${pad}} from ${quoted('vitest', style)}${style.semicolon}`;
}

/** `needsGlobals`: also import `describe`, `expect` and the rest, since nothing else declares them for this file. */
export function withVitestImport(path: string, text: string, style: Style, needsGlobals: boolean): string {
  const tree = parseTree(path, text);
  const first = tree?.statements[0]?.node;
  if (!tree || !first) return text;
  const values = [...(needsGlobals ? GLOBALS : []), 'vi'].filter((it) => tree.free.has(it));
  const types = isTypeScript(path) ? [...new Set(Object.values(TYPES))].filter((it) => tree.freeTypes.has(it)) : [];
  if (values.length + types.length === 0) return text;
  const code = importFor(values, types, style);
  const imports = tree.statements.flatMap(({ node }) => (node.type === 'ImportDeclaration' ? node : []));
  const leading = imports.findIndex(({ source }) => /^[.#]/.test(source.value));
  const previous = (leading === -1 ? imports : imports.slice(0, leading)).at(-1);
  if (previous) return applyEdits(text, [insert(lineTail(text, endOf(previous)) ?? endOf(previous), style.eol + code)]);
  const start = headerEnd(tree);
  return applyEdits(text, [insert(start, code + style.eol + (first.type === 'ImportDeclaration' ? '' : style.eol))]);
}
