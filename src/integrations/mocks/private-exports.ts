// Exports a module's private variable, or a getter or setter for it, for a test that reached it with rewire.
import { endOf, isConstant, startOf } from '../../analyze/syntax/nodes.js';
import type { Binding } from '../../analyze/syntax/tree.js';
import { isPublic, usesOf } from '../../model/queries.js';
import type { Edit } from '../../model/text.js';
import { upperFirst } from '../../support/identifiers.js';
import { insert, replace } from '../../text/edits.js';
import type { Source } from '../sources.js';
import { type Change, changeOf } from './changes.js';

export interface Exposed {
  /** The export that the test uses. */
  name: string;
  /** The export is a getter or a setter, and not the variable itself. */
  isCall: boolean;
  changes: Change[];
}

/** Whether a new export might become public: the module is an entry, or an importer re-exports or enumerates it. */
const isSeenOutside = ({ module }: Source): boolean =>
  isPublic(module) ||
  module.importers.some(
    (edge) =>
      edge.load.clause?.star ||
      usesOf(edge).some(({ forwarded, shared }) => !edge.load.mockKind && (forwarded || shared)),
  );

/** Adds a name to `module.exports = { … }`, or else exports it at the end of the file. */
function exportEdit({ module, text, style }: Source, name: string): Edit {
  const { assignment } = module.facts.exports;
  const literal = assignment?.value.kind === 'object' ? text.slice(assignment.value.start, assignment.value.end) : '';
  const gap = /^\{(\s*)\S[^]*\}$/.exec(literal)?.[1];
  if (assignment && gap !== undefined)
    return insert(assignment.value.start + 1, `${gap}${name},${gap === '' ? ' ' : ''}`);
  const line = module.facts.traits.esm
    ? `export { ${name} }`
    : `${assignment ? 'module.' : ''}exports.${name} = ${name}`;
  return insert(text.trimEnd().length, style.eol + line + style.semicolon);
}

function accessorCode({ style, module }: Source, { name }: Binding, accessor: string): string {
  const { semicolon: end, indent, eol } = style;
  const [parameter, isSetter] = [module.typed ? `value: typeof ${name}` : 'value', accessor.startsWith('set')];
  const body = isSetter
    ? [`const old = ${name}${end}`, `${name} = value${end}`, `return () => ${accessor}(old)${end}`]
    : [`return ${name}${end}`];
  const comment = isSetter ? '/** For tests. Gives a function that sets the old value again. */' : '/** For tests. */';
  return [
    comment,
    `function ${accessor}(${isSetter ? parameter : ''})${module.typed && isSetter ? ': () => unknown' : ''} {`,
    ...body.map((it) => indent + it),
    '}',
  ].join(eol);
}

/** What the test needs. With `value`, exporting the variable itself will do, unless the module assigns to it. */
type Need = 'value' | 'get' | 'set';

const isExported = ({ module: { facts } }: Source, name: string): boolean =>
  facts.exports.members.some((it) => it.name === name && it.value.name === name) ||
  facts.esmExports.locals.some(([it]) => it === name);

const declarationStart = ({ tree }: Source, { declarations }: Binding): number => {
  const statement = tree.statements[declarations[0]?.statement ?? -1];
  return statement ? startOf(statement.node) : 0;
};

/** Adds `function setCache(value) { … }` above `module.exports = …`, and lets a `const` be assigned. */
function accessorEdits(source: Source, binding: Binding, accessor: string, need: Need): Edit[] {
  const { tree, text, style, module } = source;
  const start = declarationStart(source, binding);
  const last = module.facts.exports.assignment?.statement.start ?? Infinity;
  const previous = tree.statements.findLast(({ node }) => endOf(node) <= last)?.node;
  const keyword = need === 'set' ? /^(export\s+)?const\b/.exec(text.slice(start, start + 20))?.[0] : undefined;
  return [
    ...(keyword ? [replace({ start, end: start + keyword.length }, keyword.replace('const', 'let'))] : []),
    ...(previous ? [insert(endOf(previous), style.eol + style.eol + accessorCode(source, binding, accessor))] : []),
  ];
}

const canExport = (source: Source, name: string): boolean =>
  !isSeenOutside(source) && !source.module.facts.exports.members.some((it) => it.name === name);

/** Undefined if the module has no such top-level variable, or it cannot be set or exported. */
export function exposing(source: Source, variable: string, need: Need): Exposed | undefined {
  const { bindings } = source.tree.top;
  const binding = bindings?.get(variable);
  if (!binding || (need === 'set' && /^(import|class)$/.test(binding.kind))) return undefined;
  const changesOf = (edits: Edit[]): Change[] =>
    edits.map((edit) => ({
      ...changeOf(source, edit),
      finding: {
        code: 'exported-for-tests',
        file: source.path,
        at: declarationStart(source, binding),
        details: [variable],
      },
    }));
  if (need === 'value' && isConstant(binding)) {
    const edits = isExported(source, variable) ? [] : canExport(source, variable) && [exportEdit(source, variable)];
    return edits ? { name: variable, isCall: false, changes: changesOf(edits) } : undefined;
  }
  const name = (need === 'set' ? 'set' : 'get') + upperFirst(variable);
  if (bindings?.has(name) || !canExport(source, name)) return undefined;
  return {
    name,
    isCall: true,
    changes: changesOf([...accessorEdits(source, binding, name, need), exportEdit(source, name)]),
  };
}
