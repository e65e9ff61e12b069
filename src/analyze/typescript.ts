// Finds TypeScript syntax that has to change in an ES module, in a `.cts` or `.mts` file, or for type stripping.
import type * as t from '@babel/types';
import { insert, replace } from '../text/edits.js';
import type { Edit, Span } from '../model/text.js';
import type { FileFacts } from '../model/facts/index.js';
import { COMMONJS_NAMES } from '../support/identifiers.js';
import { endOf, startOf, statementSpan, withParentheses } from './syntax/nodes.js';
import { nodesOf, type Path, type Tree } from './syntax/tree.js';

/** The `module` of `module Shapes {}`, the old way to write `namespace Shapes {}`. */
export function moduleKeywords(tree: Tree): Span[] {
  return nodesOf(tree, 'TSModuleDeclaration').flatMap(({ node }) => {
    const before = /\bmodule(?=\s+$)/.exec(tree.text.slice(startOf(node), startOf(node.id)));
    const start = startOf(node) + (before?.index ?? 0);
    return before && node.id.type === 'Identifier' ? [{ start, end: start + 'module'.length }] : [];
  });
}

/** `declare const require: any` and the like. */
export function ambientCommonJs({ statements, text }: Tree): Span[] {
  const isCommonJsName = (id: t.Node | null | undefined): boolean =>
    id?.type === 'Identifier' && COMMONJS_NAMES.has(id.name);
  return statements
    .filter(
      ({ node }) =>
        (node.type === 'VariableDeclaration' &&
          node.declare &&
          node.declarations.every(({ id }) => isCommonJsName(id))) ||
        (node.type === 'TSDeclareFunction' && isCommonJsName(node.id)),
    )
    .map(({ node }) => statementSpan(node, text));
}

/** Whether `value as T` can stand here without parentheses. */
const takesWholeExpression = (parent: t.Node | undefined, node: t.Node): boolean =>
  /^(ReturnStatement|VariableDeclarator|ArrayExpression|ObjectProperty)$/.test(parent?.type ?? '') ||
  (parent?.type === 'AssignmentExpression' && parent.right === node) ||
  (parent?.type === 'CallExpression' && parent.callee !== node);

/** `.cts` and `.mts` files reserve JSX-like syntax: `<T>value` becomes `value as T`, and `<T>() => …` gets `<T,>`. */
export function angleBracketEdits(tree: Tree): Edit[] {
  const casts = nodesOf(tree, 'TSTypeAssertion').map(({ node, parent }): [Edit, Edit] => {
    const [open, close] = takesWholeExpression(parent?.node, node) ? ['', ''] : ['(', ')'];
    const type = tree.text.slice(startOf(node.typeAnnotation), endOf(node.typeAnnotation));
    return [
      replace({ start: startOf(node), end: withParentheses(node.expression, tree.text).start }, open),
      insert(endOf(node), ` as ${type}${close}`),
    ];
  });
  const arrows = [...tree.closures.keys()].flatMap((node) => {
    const [only, other] =
      node.type === 'ArrowFunctionExpression' && node.typeParameters?.type === 'TSTypeParameterDeclaration'
        ? node.typeParameters.params
        : [];
    return only && !other && !only.constraint && tree.text[endOf(only)] !== ',' ? insert(endOf(only), ',') : [];
  });
  // An inner cast closes first.
  return [...casts.reverse().flat(), ...arrows];
}

const isAmbient = (path: Path | undefined): boolean =>
  path !== undefined && (('declare' in path.node && path.node.declare === true) || isAmbient(path.parent));

function holdsValues(node: t.Node | null | undefined): boolean {
  if (node?.type === 'TSModuleDeclaration') return holdsValues(node.body);
  if (node?.type === 'TSModuleBlock') return node.body.some(holdsValues);
  if (node?.type === 'ExportNamedDeclaration') return holdsValues(node.declaration);
  return !!node && !/^TS(Interface|TypeAlias)/.test(node.type);
}

/** Syntax that tsc's `erasableSyntaxOnly` refuses, since Node cannot run it by just stripping the types. */
export function unerasableSyntax(tree: Tree): FileFacts['unerasable'] {
  const found: [what: string, Path[]][] = [
    ['An enum', nodesOf(tree, 'TSEnumDeclaration')],
    [
      'A namespace with values',
      nodesOf(tree, 'TSModuleDeclaration').filter(({ node, key }) => key !== 'body' && holdsValues(node)),
    ],
    ['A parameter property', nodesOf(tree, 'TSParameterProperty')],
    ['An angle-bracket cast', nodesOf(tree, 'TSTypeAssertion')],
    ['`import =`', nodesOf(tree, 'TSImportEqualsDeclaration').filter(({ node }) => node.importKind !== 'type')],
    ['`export =`', nodesOf(tree, 'TSExportAssignment')],
  ];
  return found.flatMap(([what, paths]) =>
    paths.filter((path) => !isAmbient(path)).map(({ node }) => ({ at: startOf(node), what })),
  );
}
