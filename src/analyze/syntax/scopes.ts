// Builds the scopes and bindings of a `Tree`, as the walk (walk.ts) reports declarations and references.
import type * as t from '@babel/types';
import { startOf } from '../../formats/nodes.js';
import { fieldOf, isNode } from './children.js';
import { type Binding, type BindingKind, lookup, type Name, type Path, type Scope, type Tree } from './tree.js';

export const hasUseStrict = ({ directives }: t.BlockStatement | t.Program): boolean =>
  directives.some(({ value }) => value.value === 'use strict');

const AS_PARENT: { holdsVars?: boolean; strict?: boolean } = {};

export function childScope(parent: Scope, { holdsVars = false, strict = parent.strict } = AS_PARENT): Scope {
  return { parent, closure: parent.closure, holdsVars, strict, bindings: undefined };
}

/** The fields of type nodes that hold a name to look up. */
const TYPE_NAME_KEYS = new Map([
  ['TSTypeReference', 'typeName'],
  ['TSTypeQuery', 'exprName'],
  ['TSExpressionWithTypeArguments', 'expression'],
  ['TSQualifiedName', 'left'],
]);

/** References are resolved only after the walk, since a name may be used above its hoisted declaration. */
export class ScopeBuilder {
  protected readonly tree: Tree;
  /** Whether the file may have type annotations. If not, the walk does not look for them. */
  protected readonly typed: boolean;
  private readonly references: Name[] = [];
  private readonly typeReferences: Name[] = [];

  constructor(text: string, strict: boolean, typed: boolean) {
    this.typed = typed;
    this.tree = {
      text,
      comments: [],
      top: { parent: undefined, closure: undefined, holdsVars: true, strict, bindings: new Map() },
      statements: [],
      bindings: [],
      closures: new Map(),
      free: new Map(),
      freeTypes: new Set(),
      topLevelThis: [],
      nodes: new Map(),
    };
  }

  protected refer(name: Name): void {
    this.references.push(name);
  }

  protected collect(path: Path): void {
    const list = this.tree.nodes.get(path.node.type);
    if (list) list.push(path);
    else this.tree.nodes.set(path.node.type, [path]);
  }

  protected noteAwait(path: Path): void {
    if (path.scope.closure) path.scope.closure.firstAwait ??= startOf(path.node);
    this.collect(path);
  }

  protected declare(node: t.Identifier, parent: Path, scope: Scope, kind: BindingKind): void {
    this.bind({ node, parent, key: 'id', scope, statement: parent.statement }, kind);
  }

  protected bind(path: Name, kind: BindingKind): void {
    const { name } = path.node;
    let { scope } = path;
    if (kind === 'var') while (!scope.holdsVars && scope.parent) scope = scope.parent;
    // `exports` is a parameter of Node's CommonJS wrapper, so a top-level `var exports` declares nothing new.
    if (kind === 'var' && !scope.parent && name === 'exports') return this.refer(path);
    const known = (scope.bindings ??= new Map()).get(name);
    if (known) {
      known.declarations.push(path);
      if (known.kind === 'type') known.kind = kind;
      return;
    }
    const binding: Binding = {
      name,
      kind,
      scope,
      declarations: [path],
      references: [],
      typeReferences: [],
      constant: undefined,
    };
    scope.bindings.set(name, binding);
    this.tree.bindings.push(binding);
  }

  protected closureScope(path: Path, parent: Scope, ownStrict: boolean): Scope {
    const strict = parent.strict || ownStrict;
    const arrow = path.node.type === 'ArrowFunctionExpression';
    const closure = {
      path,
      parent: parent.closure,
      arrow,
      strict,
      thisReferences: [],
      firstAwait: undefined,
      lazyDepth: undefined,
    };
    this.tree.closures.set(path.node, closure);
    return { parent, closure, holdsVars: true, strict, bindings: undefined };
  }

  /** Finds the names and the `import('a')` types in a type annotation. Scopes inside types are not tracked. */
  protected visitTypes(node: t.Node | null | undefined, parent: Path, key = 'typeAnnotation'): void {
    if (!node) return;
    const path: Path = { node, parent, key, scope: parent.scope, statement: parent.statement };
    if (node.type === 'TSImportType') this.collect(path);
    if (node.type === 'Identifier' && TYPE_NAME_KEYS.get(parent.node.type) === key) {
      this.typeReferences.push(path as Name);
    }
    for (const field in node) {
      if (field === 'qualifier') continue;
      const child = fieldOf(node, field);
      if (isNode(child)) this.visitTypes(child, path, field);
      else if (Array.isArray(child)) for (const item of child) if (isNode(item)) this.visitTypes(item, path, field);
    }
  }

  private resolve(path: Name): void {
    const { name } = path.node;
    const list = lookup(path.scope, name)?.references ?? this.tree.free.get(name);
    if (list) list.push(path);
    else this.tree.free.set(name, [path]);
  }

  protected finish(): Tree {
    const { tree } = this;
    this.references.forEach(this.resolve, this);
    for (const path of this.typeReferences) {
      const binding = lookup(path.scope, path.node.name);
      if (binding) binding.typeReferences.push(path);
      else tree.freeTypes.add(path.node.name);
    }
    return tree;
  }
}
