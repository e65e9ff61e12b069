// Finds the calls on the `jest` object in a test file, and says what each method does.
import type * as t from '@babel/types';
import { accessOn, type Call, callOf, endOf, memberName } from '../../../../../analyze/syntax/nodes.js';
import type { Path, Tree } from '../../../../../analyze/syntax/tree.js';
import { parseTree } from '../../../../sources.js';

/** The methods whose first argument is a specifier. */
export const NAMES_A_MODULE =
  /^(mock|doMock|unmock|dontMock|deepUnmock|setMock|requireActual|requireMock|(create|gen)MockFromModule)$/;
/** babel-jest and ts-jest move these to the top of their block. */
export const HOISTED = /^(mock|unmock|deepUnmock|(en|dis)ableAutomock)$/;
export const REGISTERS = /^(mock|doMock)$/;
export const UNREGISTERS = /^(unmock|dontMock|deepUnmock)$/;
/** After one of these, the same require may give another value. */
export const CHANGES_REGISTRY = /^(doMock|dontMock|setMock|resetModules|resetModuleRegistry|isolateModules)$/;

/** A cheap test on the text, to save parsing a file that has no `jest.mock(`, `jest.resetModules(` or the like. */
const MAY_MOCK =
  /\.\s*((do|dont|set)Mock|(un|deepUn|(en|dis)ableAuto)?mock|require(Actual|Mock)|\w+MockFromModule|resetModule\w+|isolateModules)\(/;

/** One call of a method of the `jest` object. */
export interface JestCall {
  method: string;
  path: Path<Call>;
  /** Where the method's name ends. */
  nameEnd: number;
  /** The last call of its chain. Calls can be chained: `jest.mock('a').mock('b')`. */
  chainEnd: Path<Call>;
}

export interface TestFile {
  tree: Tree;
  /** In source order. */
  calls: JestCall[];
}

export const mayMock = (text: string): boolean => text.includes('jest') && MAY_MOCK.test(text);

export function readTestFile(path: string, text: string): TestFile | undefined {
  const tree = parseTree(path, text);
  return tree && { tree, calls: jestCallsIn(tree) };
}

export function jestCallsIn(tree: Tree): JestCall[] {
  const roots = tree.free.get('jest') ?? tree.top.bindings?.get('jest')?.references ?? [];
  return roots.flatMap(chainFrom).sort((a, b) => a.nameEnd - b.nameEnd);
}

function chainFrom(root: Path): JestCall[] {
  const links: Omit<JestCall, 'chainEnd'>[] = [];
  for (let access = accessOn(root); access;) {
    const [path, method] = [callOf(access), memberName(access.node)];
    if (!path || method === undefined) break;
    links.push({ method, path, nameEnd: endOf(access.node) });
    // Only these give the `jest` object back.
    access =
      HOISTED.test(method) || CHANGES_REGISTRY.test(method) || /^use\w+Timers$/.test(method)
        ? accessOn(path)
        : undefined;
  }
  const last = links.at(-1);
  return last ? links.map((link) => ({ ...link, chainEnd: last.path })) : [];
}

export function statementOf({ chainEnd: { parent } }: JestCall): Path | undefined {
  return parent?.node.type === 'ExpressionStatement' ? parent : undefined;
}

export const isAtTop = (call: JestCall): boolean =>
  statementOf(call) !== undefined && statementOf(call)?.parent === undefined;

export const factoryOf = ({ method, path }: JestCall): t.Node | undefined => {
  const factory = REGISTERS.test(method) ? path.node.arguments[1] : undefined;
  return factory && !(factory.type === 'Identifier' && factory.name === 'undefined') ? factory : undefined;
};
