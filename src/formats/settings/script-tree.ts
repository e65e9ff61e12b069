// The syntax tree of a config script, shared by the code that reads it (script.ts) and edits it (script-edit.ts).
import type * as Babel from '@babel/parser';
import type * as t from '@babel/types';

import { lazily } from '../../support/lazily.js';
import { descendantsOf } from '../nodes.js';

const babel = lazily<typeof Babel>('@babel/parser');

const WRAPPERS = /^(TS(As|Satisfies|NonNull)Expression|TSTypeAssertion|ParenthesizedExpression)$/;

export function nameOfKey({ key, computed }: t.ObjectProperty | t.ObjectMethod): string | undefined {
  if (key.type === 'StringLiteral') return key.value;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** `a.b.c` and `import.meta.url` as text. `require('path').join` gives `path.join`, and anything else is a `?`. */
export function dotted(node: t.Node): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MetaProperty') return 'import.meta';
  if (node.type === 'CallExpression') return requiredBy(node) ?? '?';
  if (node.type !== 'MemberExpression') return '?';
  return `${dotted(node.object)}.${node.property.type === 'StringLiteral' ? node.property.value : dotted(node.property)}`;
}

export function requiredBy({ callee, arguments: [first] }: t.CallExpression): string | undefined {
  return callee.type === 'Identifier' && callee.name === 'require' && first?.type === 'StringLiteral'
    ? first.value
    : undefined;
}

/** ESLint's `defineConfig(a, b)` and typescript-eslint's `tseslint.config(a, b)` return their arguments as a list. */
export const takesList = ({ callee }: t.CallExpression | t.NewExpression): boolean =>
  /(^|\.)defineConfig$|^\w+\.config$/.test(dotted(callee));

/** The parts of `list.map((item) => …)`. */
export function mappedBy(node: t.Node): { list: t.Node; item: string; callback: t.Node } | undefined {
  if (
    node.type !== 'CallExpression' ||
    node.callee.type !== 'MemberExpression' ||
    !dotted(node.callee).endsWith('.map')
  )
    return undefined;
  const [callback] = node.arguments;
  const [item] =
    callback?.type === 'ArrowFunctionExpression' || callback?.type === 'FunctionExpression' ? callback.params : [];
  return callback && item?.type === 'Identifier' ? { list: node.callee.object, item: item.name, callback } : undefined;
}

/** A name that stands for another file's value, or for one of its members. */
export interface Imported {
  specifier: string;
  member?: string;
}

/** A JavaScript or TypeScript settings file: what it exports, and what its names stand for. */
export class ScriptTree {
  /** The exported value. */
  exported: t.Node | undefined;
  /** `exports.name = …` and `export const name = …`. */
  readonly members = new Map<string, t.Node>();
  readonly imports = new Map<string, Imported>();
  /** The values of variables that are changed after their declaration, as by `config.rules = …`. */
  readonly changed = new Set<t.Node>();
  private readonly program: t.Program;
  private readonly variables = new Map<string, t.Node>();

  static parse(file: string, text: string): ScriptTree | undefined {
    const plugins: Babel.ParserPlugin[] = /\.([cm]?ts|tsx)$/.test(file) ? ['typescript', 'decorators-legacy'] : [];
    if (file.endsWith('x')) plugins.push('jsx');
    try {
      return new ScriptTree(babel().parse(text, { sourceType: 'module', errorRecovery: true, plugins }).program);
    } catch {
      return undefined;
    }
  }

  private constructor(program: t.Program) {
    this.program = program;
    for (const statement of program.body) this.read(statement);
  }

  /** The expression that a node comes down to, through casts, variables and what a function returns. */
  resolve(node: t.Node, depth = 0): t.Node {
    const next = this.resolveOnce(node);
    return next && depth < 20 ? this.resolve(next, depth + 1) : node;
  }

  /** Every node at any depth. The variables of inner scopes become known on the way. */
  nodes(): t.Node[] {
    const nodes = descendantsOf(this.program);
    for (const node of nodes) if (node.type === 'VariableDeclaration') this.declare(node);
    return nodes;
  }

  private resolveOnce(node: t.Node): t.Node | null | undefined {
    if (WRAPPERS.test(node.type)) return (node as t.TSAsExpression).expression;
    if (node.type === 'Identifier') return this.variables.get(node.name);
    if (node.type === 'AwaitExpression') return node.argument;
    if (node.type === 'AssignmentExpression') return node.right;
    // `(async () => [ … ])()`
    if (node.type === 'CallExpression' && node.callee.type.endsWith('FunctionExpression')) return node.callee;
    if (!/Function(Expression|Declaration)$/.test(node.type)) return undefined;
    const { body } = node as t.Function;
    if (body.type !== 'BlockStatement') return body;
    for (const statement of body.body) if (statement.type === 'VariableDeclaration') this.declare(statement);
    return body.body.find((it) => it.type === 'ReturnStatement')?.argument;
  }

  private read(node: t.Node): void {
    switch (node.type) {
      case 'VariableDeclaration':
        return this.declare(node);
      case 'FunctionDeclaration':
        return void (node.id && this.variables.set(node.id.name, node));
      case 'ImportDeclaration':
        return this.import(node);
      case 'ExportDefaultDeclaration':
        return void (this.exported = node.declaration);
      case 'TSExportAssignment':
        return void (this.exported = node.expression);
      case 'ExportNamedDeclaration':
        return this.exportNamed(node);
      case 'ExpressionStatement':
        return node.expression.type === 'AssignmentExpression' ? this.assign(node.expression) : undefined;
      // Both branches are read, and the later one wins.
      case 'IfStatement':
        return [node.consequent, node.alternate].forEach((it) => it && this.read(it));
      case 'BlockStatement':
        return node.body.forEach((it) => this.read(it));
      default:
    }
  }

  private declare({ declarations }: t.VariableDeclaration): void {
    for (const { id, init } of declarations) {
      if (id.type === 'Identifier' && init) this.variables.set(id.name, init);
      const specifier = init?.type === 'CallExpression' ? requiredBy(init) : undefined;
      if (id.type !== 'ObjectPattern' || specifier === undefined) continue;
      for (const it of id.properties)
        if (it.type === 'ObjectProperty') this.imports.set(dotted(it.value), { specifier, member: nameOfKey(it) });
    }
  }

  private import({ specifiers, source }: t.ImportDeclaration): void {
    for (const it of specifiers) {
      const member = it.type === 'ImportSpecifier' ? dotted(it.imported) : undefined;
      this.imports.set(it.local.name, { specifier: source.value, member });
    }
  }

  private exportNamed({ declaration }: t.ExportNamedDeclaration): void {
    if (declaration?.type !== 'VariableDeclaration') return;
    this.declare(declaration);
    for (const { id, init } of declaration.declarations) if (init) this.members.set(dotted(id), init);
  }

  private assign({ left, right }: t.AssignmentExpression): void {
    const target = dotted(left);
    const member = /^(?:module\.)?exports\.([^.]+)$/.exec(target)?.[1];
    if (target === 'module.exports') this.exported = right;
    else if (member !== undefined) this.members.set(member, right);
    else if (target === 'exports' && right.type === 'AssignmentExpression') this.assign(right);
    else {
      const variable = this.variables.get(target.replace(/\..*/, ''));
      if (variable) this.changed.add(this.resolve(variable));
    }
  }
}
