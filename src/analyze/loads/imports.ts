// Finds the loads that use ES or TypeScript syntax, and how each imported name is used.
import type * as t from '@babel/types';
import type { ImportBinding, ImportClause, Load, TypeReference } from '../../model/facts/index.js';
import type { Span } from '../../model/text.js';
import {
  bindingOf,
  constantValue,
  endOf,
  insideCasts,
  isShorthand,
  nameOf,
  spanOf,
  startOf,
  statementSpan,
} from '../syntax/nodes.js';
import { lookup, type Name, nodesOf, type Path, type Tree } from '../syntax/tree.js';
import type { LoadCollector } from './collector.js';
import { emptyUse, useOfImportCall, UseTracker } from './use.js';

type Declaration = t.ImportDeclaration | t.ExportNamedDeclaration | t.ExportAllDeclaration;

type Unplaced = Omit<ImportBinding, 'start' | 'braced'>;

const isDecorated = (path: Path | undefined): boolean =>
  path !== undefined && 'decorators' in path.node && (path.node.decorators?.length ?? 0) > 0;

/**
 * Whether a type is that of a decorated member or parameter, alone or in a union, as in NestJS's
 * `@Injectable() class A { constructor(db: Db) {} }`. With `emitDecoratorMetadata`, tsc reads `Db` at run time.
 */
function isTypeOfDecorated({ node, parent }: Path): boolean {
  const annotation = parent?.node.type === 'TSUnionType' ? parent.parent : parent;
  if (node.type !== 'TSTypeReference' || annotation?.node.type !== 'TSTypeAnnotation') return false;
  let holder = annotation.parent;
  for (; holder && !holder.node.type.startsWith('Class'); holder = holder.parent) if (isDecorated(holder)) return true;
  const isConstructor = holder?.node.type === 'ClassMethod' && holder.node.kind === 'constructor';
  return isDecorated(isConstructor ? holder?.parent : holder);
}

function typeReference(name: Name): TypeReference {
  const reference = name.parent;
  const complex = reference?.node.type !== 'TSTypeReference' || !!reference.node.typeParameters;
  const decorated = reference !== undefined && isTypeOfDecorated(reference);
  let outer = reference;
  while (outer?.node.type === 'TSQualifiedName') outer = outer.parent;
  const query = outer?.node.type === 'TSTypeQuery';
  return { ...spanOf(name.node), complex, decorated, query, typeEnd: endOf(outer?.node ?? name.node) };
}

function importBinding(imported: string, local: string, typeOnly: boolean, path: Path, tree: Tree): Unplaced {
  const binding = lookup(path.scope, local);
  const typeReferences = binding?.typeReferences.map(typeReference) ?? [];
  // JSX compiles to `React.createElement` or `h`, so an import that looks unused may be needed.
  const mayBeFactory = typeReferences.length === 0 && (tree.nodes.has('JSXElement') || tree.nodes.has('JSXFragment'));
  const usedAsValue = !typeOnly && ((binding?.references.length ?? 0) > 0 || mayBeFactory);
  const places = binding?.references ?? [];
  // `export { a }` and `<A />` are places where the name cannot simply become `module.a`.
  const references = places.some(({ key }) => key === 'specifiers' || key === 'name')
    ? undefined
    : places.map((it) => ({ ...spanOf(it.node), shorthand: isShorthand(it) }));
  return {
    imported,
    local,
    typeOnly,
    usedAsValue,
    references,
    typeReferences,
    use: new UseTracker().variable(binding).use,
  };
}

const isTypeKind = (kind: string | null | undefined): boolean => kind === 'type' || kind === 'typeof';

function bindingsOf(path: Path<Declaration>, typeOnly: boolean, tree: Tree): ImportBinding[] {
  const { node } = path;
  if (node.type === 'ExportAllDeclaration') return [];
  const describe = (it: (typeof node.specifiers)[number]): Unplaced => {
    if (it.type === 'ImportDefaultSpecifier') return importBinding('default', it.local.name, typeOnly, path, tree);
    if (it.type === 'ImportNamespaceSpecifier') return importBinding('*', it.local.name, typeOnly, path, tree);
    if (it.type === 'ImportSpecifier') {
      const imported = nameOf(it.imported);
      return importBinding(imported, it.local.name, typeOnly || isTypeKind(it.importKind), path, tree);
    }
    const isType = typeOnly || (it.type === 'ExportSpecifier' && it.exportKind === 'type');
    const whole = it.type === 'ExportDefaultSpecifier' ? 'default' : '*';
    const imported = it.type === 'ExportSpecifier' ? nameOf(it.local) : whole;
    const local = nameOf(it.exported);
    const use = { ...emptyUse(), shared: true };
    return { imported, local, typeOnly: isType, usedAsValue: !isType, typeReferences: [], use };
  };
  return node.specifiers.map((it) => ({
    ...describe(it),
    start: startOf(it),
    braced: /^(Im|Ex)portSpecifier$/.test(it.type),
  }));
}

function setClause(load: Load, clause: ImportClause, path: Path, collector: LoadCollector): void {
  load.clause = clause;
  load.span = statementSpan(path.node, collector.tree.text);
  if (load.kind !== 'import') return;
  for (const { imported, local } of clause.bindings) {
    const binding = lookup(path.scope, local);
    const name = imported === '*' || imported === '=' ? undefined : imported;
    if (binding) collector.importVariables.push({ binding, load: collector.loads.length - 1, name });
  }
}

function collectDeclaration(path: Path<Declaration>, collector: LoadCollector): void {
  const { node } = path;
  if (!node.source) return;
  const isImport = node.type === 'ImportDeclaration';
  const typeOnly = isTypeKind(isImport ? node.importKind : node.exportKind);
  const load = collector.add(isImport ? 'import' : 'reexport', path, node.source);
  load.hasAttributes = (node.attributes?.length ?? 0) > 0;
  const bindings = bindingsOf(path, typeOnly, collector.tree);
  setClause(load, { bindings, typeOnly, star: node.type === 'ExportAllDeclaration', exported: false }, path, collector);
}

function collectImportEquals(path: Path<t.TSImportEqualsDeclaration>, collector: LoadCollector): void {
  const { moduleReference, id, importKind, isExport } = path.node;
  if (moduleReference.type !== 'TSExternalModuleReference') return;
  const typeOnly = importKind === 'type';
  const binding = { ...importBinding('=', id.name, typeOnly, path, collector.tree), start: startOf(id), braced: false };
  if (isExport) binding.usedAsValue = binding.use.shared = true;
  const load = collector.add('import', path, moduleReference.expression);
  setClause(load, { bindings: [binding], typeOnly, star: false, exported: isExport }, path, collector);
}

const declarationsOf = (tree: Tree): Path<Declaration>[] => [
  ...nodesOf(tree, 'ImportDeclaration'),
  ...nodesOf(tree, 'ExportNamedDeclaration'),
  ...nodesOf(tree, 'ExportAllDeclaration'),
];

/** Adds imports, re-exports, `import()` calls, import types and module augmentations. */
export function collectImports(collector: LoadCollector): void {
  const { tree } = collector;
  for (const path of declarationsOf(tree)) collectDeclaration(path, collector);
  for (const path of nodesOf(tree, 'TSImportEqualsDeclaration')) collectImportEquals(path, collector);
  for (const path of nodesOf(tree, 'ImportExpression')) {
    const load = collector.add('dynamic', path, path.node.source);
    load.hasAttributes = !!path.node.options;
    load.use = useOfImportCall(path, tree);
  }
  for (const path of nodesOf(tree, 'TSImportType')) collector.add('type', path, path.node.argument);
  for (const path of nodesOf(tree, 'TSModuleDeclaration')) {
    const { id } = path.node;
    if (id.type === 'StringLiteral' && !id.value.includes('*')) collector.add('type', path, id);
  }
}

/** Each `assert` of an import assertion, which has to become `with`. For `{ assert }`, an empty span before it. */
export const assertKeywords = (tree: Tree): Span[] => [...assertClauses(tree), ...assertKeys(tree)];

/** `import a from './a.json' assert { type: 'json' }` */
function assertClauses(tree: Tree): Span[] {
  return declarationsOf(tree).flatMap(({ node }) => {
    if (!node.source) return [];
    const between = /^((?:\s|\/\*[^]*?\*\/)*)assert\b/.exec(tree.text.slice(endOf(node.source), endOf(node)));
    const start = endOf(node.source) + (between?.[1]?.length ?? 0);
    return between ? { start, end: start + 'assert'.length } : [];
  });
}

/** `import('./a.json', { assert: { type: 'json' } })` */
function assertKeys(tree: Tree): Span[] {
  const keywords: Span[] = [];
  for (const { node, scope } of [...nodesOf(tree, 'ImportExpression'), ...nodesOf(tree, 'TSImportType')]) {
    const given = node.options && insideCasts(node.options);
    const value = constantValue(bindingOf(given, scope));
    const options = value ? insideCasts(value) : given;
    const properties = options?.type === 'ObjectExpression' ? options.properties : [];
    // The keys are read from the text, since the parser may have been shown `with` in place of `assert`.
    const keys = properties.flatMap((it) => (it.type === 'ObjectProperty' && !it.computed ? it.key : []));
    const starts = keys.map((key) => startOf(key) + Number(key.type === 'StringLiteral'));
    const find = (word: RegExp): number | undefined =>
      starts.find((start) => word.test(tree.text.slice(start, start + 7)));
    const start = find(/^with\b/) === undefined ? find(/^assert\b/) : undefined;
    const isShorthandKey = properties.some((it) => it.start === start && it.type === 'ObjectProperty' && it.shorthand);
    if (start !== undefined && !keywords.some((it) => it.start === start))
      keywords.push({ start, end: isShorthandKey ? start : start + 'assert'.length });
  }
  return keywords;
}
