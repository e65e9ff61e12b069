// `jest.Mock<string, [number]>` becomes `Mock<(...args: [number]) => string>`. The import is added at the end.
import type * as t from '@babel/types';
import { endOf, spanOf, startOf } from '../../../analyze/syntax/nodes.js';
import type { Edit } from '../../../model/text.js';
import { replace } from '../../../text/edits.js';
import type { Step, TestFile } from './file.js';

export const TYPES: Record<string, string> = {
  Mock: 'Mock',
  Mocked: 'Mocked',
  MockedClass: 'MockedClass',
  MockedFn: 'MockedFunction',
  MockedFunction: 'MockedFunction',
  MockedFunctionDeep: 'MockedFunction',
  MockedObject: 'MockedObject',
  MockedObjectDeep: 'MockedObject',
  MaybeMocked: 'Mocked',
  MaybeMockedDeep: 'Mocked',
  MockInstance: 'MockInstance',
  SpyInstance: 'MockInstance',
  Spied: 'MockInstance',
  SpiedFunction: 'MockInstance',
  SpiedClass: 'MockInstance',
};

/** `@types/jest` has `Mock<Result, Arguments>`. `@jest/globals` and Vitest take one function type. */
function asFunctionType(file: TestFile, list: t.Node | null | undefined): Edit[] {
  const [result, args] = list?.type === 'TSTypeParameterInstantiation' ? list.params : [];
  if (!list || !result || (!args && /^TS(FunctionType|TypeQuery)$/.test(result.type))) return [];
  const parameters = args && args.type !== 'TSAnyKeyword' ? file.codeOf(args) : 'any[]';
  const isOpen = parameters === 'any[]' && result.type === 'TSAnyKeyword';
  const signature = `(${parameters === '[]' ? '' : `...args: ${parameters}`}) => ${file.codeOf(result)}`;
  return [replace(spanOf(list), isOpen ? '' : `<${signature}>`)];
}

const jestTypeIn = ({ typeName }: t.TSTypeReference): string | undefined =>
  typeName.type === 'TSQualifiedName' && typeName.left.type === 'Identifier' && /^(jest|vi)$/.test(typeName.left.name)
    ? typeName.right.name
    : undefined;

const referencesIn = ({ nodes }: TestFile): t.TSTypeReference[] => nodes.filter((it) => it.type === 'TSTypeReference');

export const translateTypeArguments: Step = (file) => [
  ...referencesIn(file).flatMap((it) =>
    /^(Mock|MockInstance|SpyInstance)$/.test(jestTypeIn(it) ?? '') ? asFunctionType(file, it.typeParameters) : [],
  ),
  ...file.viCalls('fn').flatMap((it) => asFunctionType(file, it.typeParameters)),
];

export const translateTypes: Step = (file) =>
  referencesIn(file).flatMap((it) => {
    const name = TYPES[jestTypeIn(it) ?? ''];
    const isTaken = file.tree.bindings.some((binding) => binding.name === name);
    const span = { start: startOf(it.typeName), end: endOf(it.typeName) };
    return name ? replace(span, isTaken ? `import(${file.style.quote}vitest${file.style.quote}).${name}` : name) : [];
  });
