// Where Babel's nodes for JavaScript differ from ESTree's: https://babeljs.io/docs/babel-parser#output
import { type Converter, type Form, isParenthesized, listOf, type Node, nodeOf, refuse, retype } from './node.js';

export function literal(node: Node): void {
  const { value } = node;
  if (typeof value === 'string') node.type = 'StringLiteral';
  else if (typeof value === 'number') node.type = 'NumericLiteral';
  else if (typeof value === 'boolean') node.type = 'BooleanLiteral';
  else if (node.regex) node.type = 'RegExpLiteral';
  else node.type = node.bigint ? 'BigIntLiteral' : 'NullLiteral';
}

/** `'use strict'` is no statement to Babel. */
function block(node: Node): void {
  const body = listOf(node.body);
  const directives: Node[] = [];
  while (typeof body[0]?.directive === 'string') {
    const { start, end, expression, directive } = nodeOf(body.shift());
    const value = { ...nodeOf(expression), type: 'DirectiveLiteral', value: directive };
    directives.push({ type: 'Directive', start, end, value });
  }
  node.directives = directives;
}

/** ESTree has a key and a function, where Babel has one node for both. */
function method({ start, end, key, computed, value, kind, decorators, static: isStatic }: Node, type: string): Node {
  const { params, body, async, generator, typeParameters, returnType } = nodeOf(value);
  return {
    type: body ? type : 'TSDeclareMethod',
    start,
    end,
    decorators,
    static: isStatic,
    key,
    computed,
    kind: kind === 'init' ? 'method' : kind,
    typeParameters,
    params,
    returnType,
    body,
    async,
    generator,
  };
}

const isPrivate = ({ key }: Node): boolean => nodeOf(key).type === 'PrivateName';
const classMethod = (node: Node): Node => method(node, isPrivate(node) ? 'ClassPrivateMethod' : 'ClassMethod');
const classProperty = (node: Node): void => retype(node, isPrivate(node) ? 'ClassPrivateProperty' : 'ClassProperty');

function parenthesized(node: Node, parenStart: number): Node {
  node.extra = { parenthesized: true, parenStart };
  return node;
}

/** Babel marks every link from the first `?.` on. Returns whether this link is one of them. */
function markOptional(link: Node): boolean {
  const isCall = link.type === 'CallExpression';
  const isCast = link.type === 'TSNonNullExpression';
  if (!isCall && !isCast && link.type !== 'MemberExpression') return false;
  const before = nodeOf(isCast ? link.expression : isCall ? link.callee : link.object);
  const isOptional = (!isParenthesized(before) && markOptional(before)) || link.optional === true;
  if (isOptional && !isCast) link.type = isCall ? 'OptionalCallExpression' : 'OptionalMemberExpression';
  return isOptional;
}

/** `export * as name from` is a list of one to Babel. */
function exportAll(node: Node, { text }: Converter): Node | undefined {
  if (!node.exported) return undefined;
  const exported = nodeOf(node.exported);
  const before = /^export\s*(?:type\s*)?(?=\*)/.exec(text.slice(node.start, exported.start)) ?? refuse();
  const specifier = { type: 'ExportNamespaceSpecifier', start: node.start + before[0].length, end: exported.end };
  return { ...node, type: 'ExportNamedDeclaration', specifiers: [{ ...specifier, exported }] };
}

function markup(_node: Node, converter: Converter): void {
  converter.hasMarkup = true;
}

/** Babel needs a plugin for these in JavaScript, which says that the file is compiled. */
const onlyInTypeScript = (_node: Node, { typed }: Converter): void => void (typed || refuse());

function accessor(node: Node, converter: Converter): void {
  onlyInTypeScript(node, converter);
  node.type = 'ClassAccessorProperty';
}

export const SCRIPT_FORMS: Record<string, Form | undefined> = {
  Program: block,
  BlockStatement: block,
  Property: (node) =>
    node.method || node.kind !== 'init' ? method(node, 'ObjectMethod') : retype(node, 'ObjectProperty'),
  MethodDefinition: classMethod,
  TSAbstractMethodDefinition: classMethod,
  PropertyDefinition: classProperty,
  TSAbstractPropertyDefinition: classProperty,
  AccessorProperty: accessor,
  TSAbstractAccessorProperty: accessor,
  Decorator: onlyInTypeScript,
  PrivateIdentifier: ({ start, end, name }) => ({
    type: 'PrivateName',
    start,
    end,
    id: { type: 'Identifier', start: start + 1, end, name },
  }),
  ParenthesizedExpression: ({ start, expression }) => parenthesized(nodeOf(expression), start),
  ChainExpression({ expression }) {
    markOptional(nodeOf(expression));
    return nodeOf(expression);
  },
  // oxc keeps no trace of the parentheses in `(exports.a) = 1`.
  AssignmentExpression: ({ start, left }) => void (nodeOf(left).start > start && parenthesized(nodeOf(left), start)),
  ExportAllDeclaration: exportAll,
  ImportDeclaration: ({ phase }) => void (phase && refuse()),
  ImportExpression: ({ phase }) => void (phase && refuse()),
  JSXElement: markup,
  JSXFragment: markup,
};
