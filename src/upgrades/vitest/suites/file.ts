// A parsed test file, set-up file or mock, with the queries that the steps of its translation share.
import type * as t from '@babel/types';
import { dottedName, endOf, isFunctionExpression, memberName, startOf } from '../../../analyze/syntax/nodes.js';
import type { Binding, Tree } from '../../../analyze/syntax/tree.js';
import { childrenOf, descendantsOf } from '../../../formats/nodes.js';
import type { Edit, Style } from '../../../model/text.js';
import { indentAt } from '../../../text/layout.js';
import { isTypeScript } from '../../../support/paths.js';

export type Callback = t.FunctionExpression | t.ArrowFunctionExpression;

/** What a step needs to know of the rest of the project. */
export interface Surroundings {
  /** Whether some code calls a name with `new`, or extends it. */
  isConstructed(name: string): boolean;
  /** The same for the value of a module, by its specifier. */
  isModuleConstructed(specifier: string): boolean;
  /** Jest's settings or a set-up file do this for every test. */
  always: { resetsMocks: boolean; restoresMocks: boolean; fakesTimers: boolean };
  /** The `__mocks__` files for packages that Vitest would not find by itself, as specifiers by the package's name. */
  distantMocks: ReadonlyMap<string, string>;
}

/** One step of the translation from Jest's API to Vitest's. */
export type Step = (file: TestFile) => Edit[];

export class TestFile {
  readonly text: string;
  readonly tree: Tree;
  readonly style: Style;
  readonly isTyped: boolean;
  readonly around: Surroundings;
  /** In source order. */
  readonly nodes: t.Node[];
  readonly calls: t.CallExpression[];
  private readonly parents = new Map<t.Node, t.Node>();
  private readonly bindings: Map<t.Node, Binding>;

  constructor(path: string, tree: Tree, style: Style, around: Surroundings) {
    [this.text, this.tree, this.style, this.around] = [tree.text, tree, style, around];
    this.isTyped = isTypeScript(path);
    this.nodes = tree.statements.flatMap(({ node }) => descendantsOf(node)).sort((a, b) => startOf(a) - startOf(b));
    this.calls = this.nodes.filter((it) => it.type === 'CallExpression');
    for (const node of this.nodes) for (const child of childrenOf(node)) this.parents.set(child, node);
    this.bindings = new Map(
      tree.bindings.flatMap((it) =>
        [...it.declarations, ...it.references].map(({ node }): [t.Node, Binding] => [node, it]),
      ),
    );
  }

  /** Undefined for a top-level statement. */
  parentOf(node: t.Node | undefined): t.Node | undefined {
    return node && this.parents.get(node);
  }

  /** Nearest first. */
  ancestorsOf(node: t.Node): t.Node[] {
    const parent = this.parentOf(node);
    return parent ? [parent, ...this.ancestorsOf(parent)] : [];
  }

  functionAround(node: t.Node): t.Function | undefined {
    return this.ancestorsOf(node).find((it): it is t.Function => 'params' in it && 'body' in it);
  }

  /** The statement that is nothing but this expression, awaited or not. */
  statementOf(node: t.Node): t.ExpressionStatement | undefined {
    const parent = this.parentOf(node);
    if (parent?.type === 'AwaitExpression') return this.statementOf(parent);
    return parent?.type === 'ExpressionStatement' ? parent : undefined;
  }

  bindingOf(node: t.Node | undefined): Binding | undefined {
    return node && this.bindings.get(node);
  }

  /** The function that an argument is, or that it names. */
  callbackAt(node: t.Node | undefined): Callback | t.FunctionDeclaration | undefined {
    if (isFunctionExpression(node)) return node;
    const declaration = this.parentOf(this.bindingOf(node)?.declarations[0]?.node);
    if (declaration?.type === 'FunctionDeclaration')
      return declaration.id === this.bindingOf(node)?.declarations[0]?.node ? declaration : undefined;
    return declaration?.type === 'VariableDeclarator' && isFunctionExpression(declaration.init)
      ? declaration.init
      : undefined;
  }

  codeOf(node: t.Node): string {
    return this.text.slice(startOf(node), endOf(node));
  }

  /** A line break and the indentation of a node's line. */
  lineBreakAt(node: t.Node): string {
    return this.style.eol + indentAt(this.text, startOf(node));
  }

  /** The calls of some methods of `vi`, by a pattern for their names. */
  viCalls(method: string): t.CallExpression[] {
    const pattern = new RegExp(`^vi\\.(${method})$`);
    return this.calls.filter(({ callee }) => pattern.test(dottedName(callee) ?? ''));
  }

  /** The calls of some methods on any object. */
  methodCalls(method: string): (t.CallExpression & { callee: t.MemberExpression })[] {
    const pattern = new RegExp(`^(${method})$`);
    return this.calls.filter((it): it is t.CallExpression & { callee: t.MemberExpression } =>
      pattern.test(memberName(it.callee) ?? ''),
    );
  }

  /** The first of these names that the file does not use, or else the first with a number. */
  freeName(...names: [string, ...string[]]): string {
    const isFree = (name: string): boolean =>
      !this.tree.free.has(name) && !this.tree.bindings.some((it) => it.name === name);
    return names.find(isFree) ?? this.freeName(`${names[0]}2`);
  }

  /** `{ code }`, with the file's own spacing and semicolon. */
  block(code: string): string {
    return `{ ${code}${this.style.semicolon} }`;
  }
}
