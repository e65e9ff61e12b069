import type * as t from '@babel/types';
import { endOf, startOf } from '../../formats/nodes.js';

/** A node in its place. */
export interface Path<Node extends t.Node = t.Node> {
  node: Node;
  /** A top-level statement has none. */
  parent: Path | undefined;
  /** The field of the parent that holds the node. */
  key: string;
  scope: Scope;
  /** Index of the top-level statement around it. */
  statement: number;
}

/** A function, or a class field or static block, which has its own `this` too. */
export interface Closure {
  path: Path;
  parent: Closure | undefined;
  arrow: boolean;
  strict: boolean;
  usesThis: Path[];
  /** The offset of its first `await`. */
  firstAwait: number | undefined;
  /** Remembered by `lazyDepth`. */
  lazyDepth: number | undefined;
}

export interface Scope {
  parent: Scope | undefined;
  /** Undefined at the top level. */
  closure: Closure | undefined;
  holdsVars: boolean;
  strict: boolean;
  bindings: Map<string, Binding> | undefined;
}

export type BindingKind = 'var' | 'let' | 'const' | 'function' | 'class' | 'param' | 'import' | 'type' | 'own-name';

export type Name = Path<t.Identifier | t.JSXIdentifier>;

export interface Binding {
  name: string;
  kind: BindingKind;
  scope: Scope;
  declarations: Name[];
  /** Reads and writes of the value. */
  references: Name[];
  typeReferences: Name[];
  /** Remembered by `isConstant`. */
  constant: boolean | undefined;
}

/** What one walk over a file finds. */
export interface Tree {
  text: string;
  comments: t.Comment[];
  top: Scope;
  statements: Path[];
  bindings: Binding[];
  closures: Map<t.Node, Closure>;
  /** References to names that the file does not declare. */
  free: Map<string, Name[]>;
  freeTypes: Set<string>;
  topLevelThis: Path[];
  /** Nodes of the types that some analysis looks for, in source order. */
  nodes: Map<t.Node['type'], Path[]>;
}

export function lookup(scope: Scope | undefined, name: string): Binding | undefined {
  for (let at = scope; at; at = at.parent) {
    const binding = at.bindings?.get(name);
    if (binding) return binding;
  }
  return undefined;
}

export function nodesOf<Type extends t.Node['type']>(tree: Tree, type: Type): Path<Extract<t.Node, { type: Type }>>[] {
  return (tree.nodes.get(type) ?? []) as Path<Extract<t.Node, { type: Type }>>[];
}

/** Names that the functions and blocks around a scope declare. */
export function visibleNames(scope: Scope): string[] {
  const names: string[] = [];
  for (let at = scope; at.parent; at = at.parent) if (at.bindings) names.push(...at.bindings.keys());
  return names;
}

/** The closure whose `this` and `arguments` a scope sees. */
export function ownerOfThis(scope: Scope): Closure | undefined {
  let { closure } = scope;
  while (closure?.arrow) closure = closure.parent;
  return closure;
}

/** The first match of a pattern that does not start in a comment. */
export function findInCode({ text, comments }: Tree, pattern: RegExp): number | undefined {
  if (!pattern.test(text)) return undefined;
  const isCode = (at: number): boolean => !comments.some((it) => startOf(it) <= at && at < endOf(it));
  return [...text.matchAll(new RegExp(pattern, 'g'))].find(({ index }) => isCode(index))?.index;
}
