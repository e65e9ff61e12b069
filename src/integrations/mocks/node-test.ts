// Adjusts node:test's `mock.module('./db.js', { namedExports, defaultExport })`. It mocks both formats, but its options
// must now provide what the imports of that module take.
import type * as t from '@babel/types';
import { type Call, endOf, keyName, spanOf, startOf } from '../../analyze/syntax/nodes.js';
import { nodesOf, type Path } from '../../analyze/syntax/tree.js';
import type { Edge, Plan } from '../../model/plan.js';
import type { Edit } from '../../model/text.js';
import { insert, replace } from '../../text/edits.js';
import { printMember, printRecord } from '../../text/print.js';
import { requireCallOf, type Source } from '../sources.js';
import { changeOf } from './changes.js';
import { type Needs, needsOf } from './needs.js';
import { keyOf, loadsLeadingTo } from './reach.js';
import { loadsAfterMocks } from './plan.js';
import { keysOf, literalOf } from './stubs.js';
import { addingMissingNames, type Translation } from './translation.js';
import type { SurveyedModule } from '../../model/graph.js';

function optionOf(options: t.Node | undefined, name: string): t.ObjectProperty | undefined {
  const properties = options?.type === 'ObjectExpression' ? options.properties : [];
  return properties.find(
    (it): it is t.ObjectProperty => it.type === 'ObjectProperty' && keyName(it.key, it.computed) === name,
  );
}

/**
 * `require` gave one value, whichever option was used. An import needs the right one, or both. Undefined if a stub that
 * is no variable would have to be written twice.
 */
function optionEdits(source: Source, { node, scope }: Path<Call>, needs: Needs): Edit[] | undefined {
  const [named, whole] = [optionOf(node.arguments[1], 'namedExports'), optionOf(node.arguments[1], 'defaultExport')];
  const needsNames = needs.names.length > 0 || needs.hasNamespace;
  if (named && !whole) {
    const missing = needs.names.filter((name) => !keysOf(literalOf(named.value, scope)).includes(name));
    return needs.hasDefault
      ? offeredAs('defaultExport', named, needsNames, (it) => it)
      : addingMissingNames(source, named.value, missing);
  }
  const picked = (variable: string): string =>
    needs.hasNamespace
      ? variable
      : printRecord(
          needs.names.map((it) => [it, printMember(variable, it, source.style)]),
          source.style,
        );
  return whole && !named && needsNames ? offeredAs('namedExports', whole, needs.hasDefault, picked) : [];
}

/** Renames the `given` option, or with `staysToo` adds the other option beside it. */
function offeredAs(
  option: string,
  given: t.ObjectProperty,
  staysToo: boolean,
  print: (variable: string) => string,
): Edit[] | undefined {
  if (!staysToo && !given.shorthand) return [replace(spanOf(given.key), option)];
  return given.value.type === 'Identifier'
    ? [insert(endOf(given), `, ${option}: ${print(given.value.name)}`)]
    : undefined;
}

export function moduleMocksIn(source: Source): Translation[] {
  const { module, tree, path } = source;
  const mocks = module.edges.filter(({ load }) => load.mocker?.tool === 'node:test');
  const keys = new Set(mocks.map(keyOf));
  const loadsIn = (plan: Plan | undefined): Edge[] => loadsLeadingTo([plan?.modules.get(path) ?? []].flat(), keys);
  // Where the test and all that meets its mocks are ES modules already, the options fit as they are.
  const isCommonJs = ({ origin }: SurveyedModule): boolean => origin === 'commonjs';
  if (mocks.length === 0 || ![module, ...loadsLeadingTo([module], keys).map(({ from }) => from)].some(isCommonJs))
    return [];
  return [
    {
      source,
      tool: 'node:test',
      replacement: '`mock.module` and `await import()`',
      calls: [],
      choices: [],
      works: (plan) =>
        plan.modules.get(path)?.edges.every(({ mustStay, how }) => !mustStay || how === 'await') === true,
      changes(room, plan) {
        const options = mocks.map((edge) => {
          const call = nodesOf(tree, 'StringLiteral').find(
            ({ node }) => startOf(node) === edge.load.argument.start,
          )?.parent;
          const needs = needsOf(loadsIn(plan).filter((it) => it.how !== 'require' && keyOf(it) === keyOf(edge)));
          return call && optionEdits(source, call as Path<Call>, needs)?.map((edit) => changeOf(source, edit));
        });
        const waits = loadsAfterMocks(module, keys, false).map((edge) => {
          const call = requireCallOf(source, edge);
          return call && room.around(source, call);
        });
        const parts = [...options, ...waits];
        return parts.every((it) => it !== undefined) ? parts.flat() : undefined;
      },
    },
  ];
}
