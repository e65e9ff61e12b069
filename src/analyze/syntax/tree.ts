// The indexed syntax tree that every analysis reads, and lookups in it.
import type * as t from '@babel/types';
import { endOf, startOf } from '../../formats/nodes.js';

/** A node with its parent and scope, like Babel's `NodePath`. Not a file path. */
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

/** Code that runs when it is called, and not where it stands: a function, a class field's value or a static block. */
export interface Closure {
  path: Path;
  parent: Closure | undefined;
  arrow: boolean;
  strict: boolean;
  /** Each `this` that belongs to it, also from the arrow functions inside it. */
  thisReferences: Path[];
  /** The offset of its first `await`. */
  firstAwait: number | undefined;
  /** How many functions around it run only later, if at all. `lazyDepth` in timing.ts works it out and keeps it here. */
  lazyDepth: number | undefined;
}

export interface Scope {
  parent: Scope | undefined;
  /** Undefined at the top level. */
  closure: Closure | undefined;
  /** A `var` inside is hoisted to here: a function, a namespace or the top level. */
  holdsVars: boolean;
  strict: boolean;
  bindings: Map<string, Binding> | undefined;
}

/** `own-name`: the `f` of `const g = function f() {}`. TypeScript's enums and namespaces count as `class`. */
export type BindingKind = 'var' | 'let' | 'const' | 'function' | 'class' | 'param' | 'import' | 'type' | 'own-name';

/** One occurrence of an identifier. */
export type Name = Path<t.Identifier | t.JSXIdentifier>;

/** A declared name, with all its uses. */
export interface Binding {
  name: string;
  kind: BindingKind;
  scope: Scope;
  declarations: Name[];
  /** Reads and writes of the value. */
  references: Name[];
  typeReferences: Name[];
  /** A cache for `isConstant` in syntax/nodes.ts. */
  constant: boolean | undefined;
}

/**
 * One file's syntax tree, indexed by a single walk (walk.ts).
 *
 * Many analyses look at each file, and a traversal for each would be slow. So the walk records the scopes, the
 * uses of every name and the nodes of a few types. An analysis starts from one of those lists, as in
 * `tree.free.get('require')`, and climbs through `Path.parent` to see what the code does there.
 */
export interface Tree {
  text: string;
  comments: t.Comment[];
  /** The top-level scope. */
  top: Scope;
  statements: Path[];
  bindings: Binding[];
  closures: Map<t.Node, Closure>;
  /** References to names that the file does not declare. */
  free: Map<string, Name[]>;
  /** The same for names in types. */
  freeTypes: Set<string>;
  topLevelThis: Path[];
  /**
   * Nodes by type, in source order. Only the types in `COLLECTED` (children.ts) and those that walk.ts passes to
   * `collect` are listed, and some only in part: of the member accesses, only `.then`.
   */
  nodes: Map<t.Node['type'], Path[]>;
}

export function lookup(scope: Scope | undefined, name: string): Binding | undefined {
  for (let at = scope; at; at = at.parent) {
    const binding = at.bindings?.get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** Empty for a type that the walk does not collect. See `Tree.nodes`. */
export function nodesOf<Type extends t.Node['type']>(tree: Tree, type: Type): Path<Extract<t.Node, { type: Type }>>[] {
  return (tree.nodes.get(type) ?? []) as Path<Extract<t.Node, { type: Type }>>[];
}

/** The local names that would hide a new top-level variable from this scope. */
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

/**
 * Searches a file's text, but not its comments: `/\.endsWith\(/` finds `name.endsWith('.js')`, and skips the same words
 * after `//`. Gives the offset of the first match. Pass a pattern without the `g` flag, which is added here.
 */
export function findInCode({ text, comments }: Tree, pattern: RegExp): number | undefined {
  if (!pattern.test(text)) return undefined;
  const isCode = (at: number): boolean => !comments.some((it) => startOf(it) <= at && at < endOf(it));
  return [...text.matchAll(new RegExp(pattern, `${pattern.flags}g`))].find(({ index }) => isCode(index))?.index;
}
