// Lists what a file exports with ES syntax, or with TypeScript's `export =`.
import type * as t from '@babel/types';
import { startOf } from '../../formats/nodes.js';
import { type EsmExports, type ExportEquals, noEsmExports } from '../../model/facts/index.js';
import { groupBy } from '../../support/collections.js';
import type { LoadCollector } from '../loads/collector.js';
import { keyName, nameOf, statementSpan } from '../syntax/nodes.js';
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

export function declaredBy(node: t.Node | null | undefined): string[] {
  if (node?.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => namesIn(id));
  return node && 'id' in node && node.id?.type === 'Identifier' ? [node.id.name] : [];
}

export const isTypeDeclaration = ({ type }: t.Node): boolean =>
  /^(TSInterface|TSTypeAlias|Interface|TypeAlias)/.test(type);

class ExportList {
  readonly locals: EsmExports['locals'] = [];
  readonly listed: EsmExports['listed'] = [];
  readonly values = new Set<string>();
  readonly types = new Set<string>();
  private readonly localTypes: Set<string>;

  constructor(statements: readonly t.Node[]) {
    this.localTypes = new Set(statements.filter(isTypeDeclaration).flatMap(declaredBy));
    for (const name of statements.filter((node) => !isTypeDeclaration(node)).flatMap(declaredBy))
      this.localTypes.delete(name);
    for (const node of statements) {
      if (node.type === 'ExportDefaultDeclaration') this.addDefault(node.declaration);
      else if (node.type === 'ExportNamedDeclaration') this.addNamed(node);
      else if (node.type === 'TSImportEqualsDeclaration' && node.isExport) this.add(node.id.name, false, undefined);
    }
  }

  private add(name: string, isType: boolean, local: string | undefined): void {
    (isType ? this.types : this.values).add(name);
    if (local) this.locals.push([name, local]);
  }

  private addDefault(declaration: t.Node): void {
    this.add(
      'default',
      isTypeDeclaration(declaration),
      declaration.type === 'Identifier' ? declaration.name : declaredBy(declaration)[0],
    );
  }

  private addNamed({ declaration, specifiers, source, exportKind }: t.ExportNamedDeclaration): void {
    if (declaration) for (const name of declaredBy(declaration)) this.add(name, isTypeDeclaration(declaration), name);
    for (const specifier of specifiers) {
      const name = nameOf(specifier.exported);
      const local = specifier.type === 'ExportSpecifier' && !source ? specifier.local.name : undefined;
      const hasTypeKeyword = exportKind === 'type' || ('exportKind' in specifier && specifier.exportKind === 'type');
      this.add(name, hasTypeKeyword || (local !== undefined && this.localTypes.has(local)), local);
      if (local && !hasTypeKeyword) this.listed.push({ name, at: startOf(specifier) });
    }
  }
}

/** The names that a program exports with ES syntax, re-exports included and `export *` aside. */
export function esmExportsOf(statements: readonly t.Node[]): EsmExports {
  if (!statements.some(({ type }) => type.startsWith('Export') || type === 'TSImportEqualsDeclaration'))
    return noEsmExports();
  const { values, types, locals, listed } = new ExportList(statements);
  const declarations = statements.map((it) => (it.type === 'ExportNamedDeclaration' ? it.declaration : it));
  const enums = new Set(declarations.filter((it) => it?.type === 'TSEnumDeclaration').flatMap(declaredBy));
  return {
    names: [...new Set([...values, ...types])],
    types: [...types].filter((name) => !values.has(name)),
    enums: locals.flatMap(([name, local]) => (enums.has(local) ? name : [])),
    locals,
    listed,
  };
}

type NamespaceMember = ExportEquals['members'][number];

function membersIn(statements: t.Statement[], isAmbient: boolean): NamespaceMember[] {
  // In an ambient namespace everything is exported, unless it has an export list.
  const exportsAll = isAmbient && !statements.some((it) => it.type === 'ExportNamedDeclaration' && !it.declaration);
  const declared = (node: t.Node): NamespaceMember[] =>
    declaredBy(node).map((name) => ({ name, isValue: !isTypeDeclaration(node) }));
  return statements.flatMap((statement) => {
    if (statement.type !== 'ExportNamedDeclaration') return exportsAll ? declared(statement) : [];
    const { declaration, specifiers, exportKind } = statement;
    return declaration
      ? declared(declaration)
      : specifiers.map(({ exported }) => ({ name: nameOf(exported), isValue: exportKind !== 'type' }));
  });
}

/** The members of `namespace api { … }`, which TypeScript merges into the `api` of `export = api`. */
function namespaceMembers(name: string | undefined, tree: Tree): NamespaceMember[] {
  const all = nodesOf(tree, 'TSModuleDeclaration').flatMap(({ node, parent }) =>
    !parent && keyName(node.id, false) === name && node.body?.type === 'TSModuleBlock'
      ? membersIn(node.body.body, node.declare === true)
      : [],
  );
  return [...groupBy(all, (it) => it.name)].map(([member, merged]) => ({
    name: member,
    isValue: merged.some(({ isValue }) => isValue),
  }));
}

export function exportEqualsOf(collector: LoadCollector): ExportEquals | undefined {
  const { tree } = collector;
  const node = nodesOf(tree, 'TSExportAssignment').find(({ parent }) => !parent)?.node;
  if (!node) return undefined;
  const value = describeValue(node.expression, collector);
  // `declare const api` has no binding in the tree, so the name is taken from the expression.
  if (node.expression.type === 'Identifier') value.name = node.expression.name;
  const members = value.kind === 'identifier' ? namespaceMembers(value.name, tree) : [];
  return { statement: statementSpan(node, tree.text), value, members };
}
