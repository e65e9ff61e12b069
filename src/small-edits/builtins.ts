import { startOf } from '../analyze/syntax/nodes.js';
import type { Source } from '../integrations/sources.js';
import { builtinName } from '../model/builtins.js';
import type { Edit } from '../model/text.js';
import { insert } from '../text/edits.js';
import { printImport, printRecord } from '../text/print.js';
import { quoted } from '../text/style.js';

/** How a file can call a builtin's function: through what it has loaded already, or else through a new line in `edits`. */
export function builtinFunction({ module, tree, style }: Source, builtin: string, name: string, edits: Edit[]): string {
  for (const { specifier = '', clause, site, timing } of module.facts.loads) {
    if (builtinName(specifier) !== builtin || timing !== 'top') continue;
    const bindings =
      clause?.bindings ?? site?.declarator?.properties?.map(({ key, local }) => ({ imported: key, local })) ?? [];
    const own = bindings.find(({ imported }) => imported === name)?.local;
    const whole =
      bindings.find(({ imported }) => /^(default|[*=])$/.test(imported))?.local ??
      (site?.member ? undefined : site?.declarator?.name);
    if (own ?? whole) return own ?? `${whole}.${name}`;
  }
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
