import type * as t from '@babel/types';
import { COMMONJS_NAMES } from '../text/identifiers.js';
import { detectBraceSpacing, detectEol, detectIndent, type Style } from '../text/style.js';
import type { Load, Traits } from './facts/index.js';
import { endOf, startOf, statementSpan } from './syntax/nodes.js';
import { nodesOf, type Tree } from './syntax/tree.js';

export function emptyTraits(): Traits {
  const syntax = { esm: false, commonjs: false, needsCompiler: false, jsx: false, strict: false, topLevelAwait: false };
  return { ...syntax, readsParent: false, readsMain: false, generated: false };
}

export function hasEsmSyntax(tree: Tree): boolean {
  const isEsm = ({ type }: t.Node): boolean => type === 'ImportDeclaration' || type.startsWith('Export');
  const hasMeta = nodesOf(tree, 'MetaProperty').some(({ node }) => node.meta.name === 'import');
  return hasMeta || tree.statements.some(({ node }) => isEsm(node));
}

const FILTERS =
  /(endsWith\(|ndexOf\(|includes\(|[!=]==?\s*)['"`]\.?js['"`]|['"]\.js['"]\s*[!=]=|\*\.js['"`]|\\\.js\$?\/\w*\.test|(match|test,)\W*\/.*\\\.js/;

function extensionUse(text: string): Traits['extensionUse'] {
  if (FILTERS.test(text)) return 'filters';
  return /['"`]\.js['"`]|\\\.js\b|\(0, -3\)/.test(text) ? 'strips' : undefined;
}

export function traitsOf(tree: Tree, comments: t.Comment[], loads: Load[]): Traits {
  const hasEquals = loads.some(({ clause }) => clause?.bindings[0]?.imported === '=');
  const header = comments.filter(({ start }) => (start ?? 0) < 1000).map(({ value }) => value);
  return {
    ...emptyTraits(),
    esm: hasEsmSyntax(tree),
    commonjs:
      hasEquals || tree.nodes.has('TSExportAssignment') || [...COMMONJS_NAMES].some((name) => tree.free.has(name)),
    jsx: tree.nodes.has('JSXElement') || tree.nodes.has('JSXFragment'),
    strict: tree.top.strict,
    topLevelAwait: nodesOf(tree, 'AwaitExpression').some(({ scope }) => !scope.closure),
    extensionUse: /readdir|opendir|glob/i.test(tree.text) ? extensionUse(tree.text) : undefined,
    generated: header.some((text) =>
      /@generated|\bgenerated (by|from|with)|auto(matically|-)? ?generated|do not (edit|modify)/i.test(text),
    ),
    keepAt: comments.find(({ value }) => /^\s*esmshift-keep\b/.test(value))?.start,
  };
}

export function styleOf(text: string, tree: Tree | undefined): Style {
  const strings = tree ? nodesOf(tree, 'StringLiteral').slice(0, 20) : [];
  const doubles = strings.filter(({ node }) => text[startOf(node)] === '"').length;
  const simple = /^(Expression|Return|Throw)Statement$|^(Variable|Import)Declaration$/;
  const statements = (tree?.statements ?? []).filter(({ node }) => simple.test(node.type)).slice(0, 20);
  const ended = statements.filter(({ node }) => text[statementSpan(node, text).end - 1] === ';').length;
  const last = tree?.statements.at(-1)?.node;
  const hasSemicolons =
    statements.length > 0 ? ended * 2 >= statements.length : /;\s*$/m.test(text.slice(0, last && endOf(last)));
  return {
    quote: doubles * 2 > strings.length ? '"' : "'",
    semicolon: hasSemicolons ? ';' : '',
    eol: detectEol(text),
    indent: detectIndent(text),
    braceSpacing: detectBraceSpacing(text),
    spaceAfterName: (/function \w+( ?)\(/.exec(text)?.[1] ?? (hasSemicolons ? '' : ' ')) === ' ',
  };
}
