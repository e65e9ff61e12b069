// Lets code that esmshift inserts call a function of a Node builtin, such as `pathToFileURL`.
import { startOf } from '../analyze/syntax/nodes.js';
import type { Source } from './sources.js';
import { builtinName } from '../model/builtins.js';
import type { Load } from '../model/facts/loads.js';
import type { Edit } from '../model/text.js';
import { insert } from '../text/edits.js';
import { printImport, printRecord } from '../text/print.js';
import { quoted } from '../text/style.js';

/** The names that a load gives a file, with `*` for the whole module. */
function variablesOf({ clause, site }: Load): { imported: string; local: string }[] {
  if (clause)
    return clause.bindings.map(({ imported, local }) => ({ imported: imported.replace(/^(default|=)$/, '*'), local }));
  const { name, properties = [] } = site?.declarator ?? {};
  return name === undefined
    ? properties.map(({ key, local }) => ({ imported: key, local }))
    : [{ imported: site?.member?.name ?? '*', local: name }];
}

/**
 * The expression by which a file can call a builtin's function: `path.join` if it has loaded `path` already. Otherwise
 * this adds an import or a require to `edits`, and returns the name that it declares.
 */
export function builtinFunction({ module, tree, style }: Source, builtin: string, name: string, edits: Edit[]): string {
  const loads = module.facts.loads.filter(
    ({ specifier = '', timing }) => builtinName(specifier) === builtin && timing === 'top',
  );
  const known = loads.flatMap(variablesOf).find(({ imported }) => imported === name || imported === '*');
  if (known) return known.imported === name ? known.local : `${known.local}.${name}`;
  const isTaken = tree.free.has(name) || tree.bindings.some((it) => it.name === name);
  const local = isTaken ? `${name}Of${builtin}` : name;
  const source = quoted(module.host.nodePrefix ? `node:${builtin}` : builtin, style);
  const line =
    module.facts.traits.esm || module.typed
      ? printImport({ named: [[name, local]] }, source, style)
      : `const ${printRecord([[name, local]], style)} = require(${source})${style.semicolon}`;
  const at = tree.statements[0] ? startOf(tree.statements[0].node) : 0;
  if (!edits.some(({ text }) => text.startsWith(line))) edits.push(insert(at, line + style.eol));
  return local;
}
