import type * as t from '@babel/types';
import type { EsmExports, ExportEquals } from '../../model/facts/index.js';
import type { LoadCollector } from '../loads/collector.js';
import { keyName, statementSpan } from '../syntax/nodes.js';
import { nodesOf, type Tree } from '../syntax/tree.js';
import { describeValue } from './value.js';

function namesIn(pattern: t.Node | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectProperty':
      return namesIn(pattern.value);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

function declaredBy(node: t.Node | null | undefined): string[] {
  if (node?.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => namesIn(id));
  return node && 'id' in node && node.id?.type === 'Identifier' ? [node.id.name] : [];
}

const isTypeDeclaration = ({ type }: t.Node): boolean => /^(TSInterface|TSTypeAlias|Interface|TypeAlias)/.test(type);

/** The names that a program exports with ES syntax, re-exports included and `export *` aside. */
export function esmExportsOf(statements: readonly t.Node[]): EsmExports {
  const locals: EsmExports['locals'] = [];
  const listed: EsmExports['listed'] = [];
  const [values, types] = [new Set<string>(), new Set<string>()];
  const localTypes = new Set(statements.filter(isTypeDeclaration).flatMap(declaredBy));
  for (const name of statements.filter((node) => !isTypeDeclaration(node)).flatMap(declaredBy)) localTypes.delete(name);
  for (const node of statements) {
    if (node.type === 'ExportDefaultDeclaration') (isTypeDeclaration(node.declaration) ? types : values).add('default');
    if (node.type === 'ExportDefaultDeclaration') {
      const [local] = node.declaration.type === 'Identifier' ? [node.declaration.name] : declaredBy(node.declaration);
      if (local) locals.push(['default', local]);
    }
    if (node.type === 'TSImportEqualsDeclaration' && node.isExport) values.add(node.id.name);
    if (node.type !== 'ExportNamedDeclaration') continue;
    for (const name of declaredBy(node.declaration)) {
      (node.declaration && isTypeDeclaration(node.declaration) ? types : values).add(name);
      locals.push([name, name]);
    }
    for (const specifier of node.specifiers) {
      const name = keyName(specifier.exported, false) ?? '';
      const local = specifier.type === 'ExportSpecifier' && !node.source ? specifier.local.name : undefined;
      const marked = node.exportKind === 'type' || ('exportKind' in specifier && specifier.exportKind === 'type');
      (marked || localTypes.has(local ?? '') ? types : values).add(name);
      if (local) locals.push([name, local]);
      if (local && !marked) listed.push({ name, at: specifier.start ?? 0 });
    }
  }
  return {
    names: [...new Set([...values, ...types])],
    types: [...types].filter((name) => !values.has(name)),
    locals,
    listed,
  };
}

function namespaceMembers(name: string | undefined, tree: Tree): ExportEquals['members'] {
  const members = new Map<string, ExportEquals['members'][number]>();
  for (const { node, parent } of nodesOf(tree, 'TSModuleDeclaration')) {
    if (parent || keyName(node.id, false) !== name || node.body?.type !== 'TSModuleBlock') continue;
    const statements = node.body.body;
    for (const statement of statements) {
      const isExport = statement.type === 'ExportNamedDeclaration';
      const declaration = isExport ? statement.declaration : statement;
      const listed = isExport ? statement.specifiers.map(({ exported }) => keyName(exported, false) ?? '') : [];
      for (const it of listed) members.set(it, { name: it, isValue: isExport && statement.exportKind !== 'type' });
      // In an ambient namespace everything is exported, unless it has an export list.
      const hasList = statements.some((it) => it.type === 'ExportNamedDeclaration' && !it.declaration);
      if (!declaration || (!isExport && (!node.declare || hasList))) continue;
      for (const it of declaredBy(declaration)) {
        members.set(it, { name: it, isValue: members.get(it)?.isValue || !isTypeDeclaration(declaration) });
      }
    }
  }
  return [...members.values()];
}

export function exportEqualsOf(collector: LoadCollector): ExportEquals | undefined {
  const { tree } = collector;
  const node = nodesOf(tree, 'TSExportAssignment').find(({ parent }) => !parent)?.node;
  if (!node) return undefined;
  const value = describeValue(node.expression, collector);
  // `declare const` binds nothing, and names the value all the same.
  if (node.expression.type === 'Identifier') value.name = node.expression.name;
  const members = value.kind === 'identifier' ? namespaceMembers(value.name, tree) : [];
  return { statement: statementSpan(node, tree.text), value, members };
}
