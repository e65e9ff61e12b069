// `sinon.stub(rates, 'rateOf')` writes to a module's exports, which an ES module does not allow. The test gets a plain
// copy to write to, and esmock hands the code under test functions that call through to that copy.
import { accessOn, callTaking, calleeName, isWritten, memberName, startOf } from '../../analyze/syntax/nodes.js';
import type { Path } from '../../analyze/syntax/tree.js';
import type { SurveyedEdge, SurveyedModule } from '../../model/graph.js';
import { looksLikeTest } from '../../model/queries.js';
import { groupBy } from '../../support/collections.js';
import { camelCase } from '../../support/identifiers.js';
import { printMember, printName } from '../../text/print.js';
import { holdersOf, type Source } from '../sources.js';
import { freeName, printObject } from './esmock-calls.js';

interface Write {
  name: string;
  path: Path;
  /** The stub is no function, as in `config.port = 1`, so there is no call to pass on. */
  isValue: boolean;
}

/** A module of the project whose exports a test writes to. */
export interface StubbedModule {
  module: SurveyedModule;
  /** The test's loads that take the whole module, as `import * as rates` does. */
  edges: SurveyedEdge[];
  writes: Write[];
  /** The top-level variable that has the copy. */
  variable: string;
  /** The load whose variable that is, if the test had one. */
  declared: SurveyedEdge | undefined;
}

/** `rates.rateOf = fake` */
function assignmentAt(path: Path): Write[] {
  const access = accessOn(path);
  const assignment = access && isWritten(access) ? access.parent?.node : undefined;
  if (assignment?.type !== 'AssignmentExpression') return [];
  const isValue = /Literal$|^(Object|Array)Expression$/.test(assignment.right.type);
  return [{ name: memberName(access?.node) ?? '', path, isValue }];
}

/** `sinon.stub(rates, 'rateOf')`, or node:test's `mock.method(…)`. Sinon's `.value(1)` and `.get(…)` stub a value. */
function stubAt(path: Path): Write[] {
  const call = callTaking(path);
  const [object, key] = call?.node.arguments ?? [];
  if (!call || object !== path.node || !/^(stub|spy|spyOn|replace|method)$/.test(calleeName(call.node) ?? ''))
    return [];
  return [
    {
      name: key?.type === 'StringLiteral' ? key.value : '',
      path,
      isValue: /^(value|get)$/.test(memberName(accessOn(call)?.node) ?? ''),
    },
  ];
}

const requiredName = (site: SurveyedEdge['load']['site']): string | undefined =>
  site?.member || site?.declarator?.properties ? undefined : (site?.declarator?.name ?? '');

/** The variable that takes a whole module: empty if there is none, and undefined if the load takes only parts. */
function wholeName({ load: { site, clause, kind } }: SurveyedEdge): string | undefined {
  if (kind === 'require') return requiredName(site);
  const [only, other] = clause?.bindings ?? [];
  return kind === 'import' && !other && /^[*=]$/.test(only?.imported ?? '') ? only?.local : undefined;
}

/** The project's modules whose exports a test writes to, among those that `counts` accepts. */
export function stubbedModulesOf(source: Source, counts: (module: SurveyedModule) => boolean): StubbedModule[] {
  const wholes = source.module.edges.filter(
    (edge) => edge.to && !looksLikeTest(edge.to) && counts(edge.to) && wholeName(edge) !== undefined,
  );
  return [...groupBy(wholes, ({ to }) => to as SurveyedModule)].flatMap(([module, edges]) => {
    const writes = edges.flatMap((edge) =>
      placesOf(source, edge).flatMap((it) => [...assignmentAt(it), ...stubAt(it)]),
    );
    const declared = edges.find((edge) => edge.load.timing === 'top' && wholeName(edge));
    const stem = camelCase(module.path.replace(/(\/index)?\.\w+$/, '').replace(/.*\//, ''));
    const variable = (declared && wholeName(declared)) || freeName(source, `${stem}Exports`);
    return writes.length > 0 ? { module, edges, writes, variable, declared } : [];
  });
}

/** Where a test uses a loaded module, also after `rates = require('./rates')` with `let rates` higher up. */
function placesOf(source: Source, edge: SurveyedEdge): Path[] {
  return holdersOf(source, edge).flatMap(({ path }) => {
    const assignment = path.parent?.node;
    const name =
      assignment?.type === 'AssignmentExpression' && assignment.left.type === 'Identifier' && path.key === 'right'
        ? assignment.left.name
        : undefined;
    return name === undefined
      ? [path]
      : source.tree.bindings.filter((it) => it.name === name).flatMap(({ references }) => references);
  });
}

/**
 * The stub that esmock gets at one load: `{ rateOf: (...args) => rates.rateOf(...args) }`, or the copy itself if all
 * writes come first. Undefined if the test may replace a value that is no function after that load.
 */
export function stubCodeOf(
  source: Source,
  { writes, variable }: StubbedModule,
  load: Path | undefined,
  margin: string,
): string | undefined {
  const isBefore = ({ path }: Write): boolean =>
    load?.scope.closure !== undefined &&
    path.scope.closure === load.scope.closure &&
    startOf(path.node) < startOf(load.node);
  if (writes.every(isBefore)) return variable;
  if (writes.some((it) => it.name === '' || (it.isValue && !isBefore(it)))) return undefined;
  const entries = [...groupBy(writes, ({ name }) => name)].map(([name, same]) => {
    const [key, member] = [printName(name, source.style), printMember(variable, name, source.style)];
    const isClass = /^[A-Z]/.test(name);
    const args = source.module.typed
      ? `...args: ${isClass ? 'Constructor' : ''}Parameters<typeof ${member}>`
      : '...args';
    if (same.some(({ isValue }) => isValue)) return `${key}: ${member}`;
    return isClass
      ? `${key}: function (${args}) { return new ${member}(...args)${source.style.semicolon} }`
      : `${key}: (${args}) => ${member}(...args)`;
  });
  return printObject(source, entries, margin);
}
