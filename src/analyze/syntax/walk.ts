import type * as t from '@babel/types';
import { type Call, endOf, type Member, startOf } from './nodes.js';
import { RESERVED_IN_MODULES } from '../../support/identifiers.js';
import { CHILD_KEYS, COLLECTED, fieldOf } from './children.js';
import { ScopeBuilder, childScope, hasUseStrict } from './scopes.js';
import { ownerOfThis, type BindingKind, type Name, type Path, type Scope, type Tree } from './tree.js';

type Child = t.Node | null | undefined;
type ClassField = t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty;

/** The one walk of a file: it builds scopes, resolves names and lists the nodes that analyses look for. */
export function walk(text: string, statements: t.Statement[], strict: boolean, typed: boolean): Tree {
  return new Walker(text, strict, typed).run(statements);
}

/** Babel gives `import()` as a call unless the file has `import.defer` or `import.source`. This makes both alike. */
function asImportExpression(path: Path, [source, options]: t.Node[]): Path {
  Object.assign(path.node, { type: 'ImportExpression', source, options });
  return path;
}

/** Far below the stack limit, so that whether a file is too deep does not depend on the machine. */
const MAX_DEPTH = 1000;

class Walker extends ScopeBuilder {
  private depth = 0;

  run(statements: t.Statement[]): Tree {
    for (const [index, node] of statements.entries()) {
      const path: Path = { node, parent: undefined, key: '', scope: this.tree.top, statement: index };
      this.tree.statements.push(path);
      this.enter(path);
    }
    return this.finish();
  }

  private visit(node: Child, parent: Path, key: string, scope: Scope = parent.scope): void {
    if (!node) return;
    const path: Path = { node, parent, key, scope, statement: parent.statement };
    if (node.type === 'Identifier') return this.refer(path as Name);
    // A link in a chain such as `a + b + c` or `a.b.c` takes far less of the parser's stack than a nested bracket.
    const cost = key === 'object' || key === 'callee' || key === 'left' || key === 'alternate' ? 1 : 4;
    if ((this.depth += cost) > MAX_DEPTH) throw new RangeError('The syntax is nested too deeply.');
    this.enter(path);
    this.depth -= cost;
  }

  private visitAll(nodes: readonly Child[] | null | undefined, parent: Path, key: string, scope = parent.scope): void {
    if (nodes) for (const node of nodes) this.visit(node, parent, key, scope);
  }

  /** The commonest node types are tried first. Each `enter…` method passes the types it does not handle to the next. */
  private enter(path: Path): void {
    const { node } = path;
    switch (node.type) {
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.member(path, node);
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression':
        return this.call(path, node);
      case 'StringLiteral':
        return this.collect(path);
      case 'ThisExpression':
        return void (ownerOfThis(path.scope)?.thisReferences ?? this.tree.topLevelThis).push(path);
      case 'ExpressionStatement':
        return this.visit(node.expression, path, 'expression');
      case 'BinaryExpression':
      case 'LogicalExpression':
      case 'AssignmentExpression':
        this.visit(node.left, path, 'left');
        return this.visit(node.right, path, 'right');
      case 'ObjectProperty':
        return this.property(path, node);
      default:
        return this.enterCommon(path);
    }
  }

  private enterCommon(path: Path): void {
    const { node } = path;
    if (node.type === 'VariableDeclaration') return this.variables(path, node);
    if (node.type === 'BlockStatement') return this.visitAll(node.body, path, 'body', childScope(path.scope));
    const keys = CHILD_KEYS.get(node.type);
    if (COLLECTED.has(node.type)) this.collect(path);
    if (keys) return this.children(path, keys, path.scope);
    switch (node.type) {
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
      case 'ClassMethod':
      case 'ClassPrivateMethod':
        return this.function(path, node);
      case 'NumericLiteral':
        return this.mayBeOctal(node) ? this.collect(path) : undefined;
      case 'AwaitExpression':
        this.noteAwait(path);
        return this.visit(node.argument, path, 'argument');
      default:
        return this.enterStatement(path);
    }
  }

  private enterStatement(path: Path): void {
    const { node } = path;
    switch (node.type) {
      case 'ForStatement':
        return this.children(path, ['init', 'test', 'update', 'body'], childScope(path.scope));
      case 'ForOfStatement':
      case 'ForInStatement':
        if (node.type === 'ForOfStatement' && node.await) this.noteAwait(path);
        return this.children(path, ['right', 'left', 'body'], childScope(path.scope));
      case 'SwitchStatement':
        this.visit(node.discriminant, path, 'discriminant');
        return this.visitAll(node.cases, path, 'cases', childScope(path.scope));
      case 'CatchClause': {
        const scope = childScope(path.scope);
        this.pattern(node.param, path, 'param', scope, 'param');
        return this.visit(node.body, path, 'body', scope);
      }
      case 'LabeledStatement':
      case 'BreakStatement':
      case 'ContinueStatement':
        // A label such as `static:` is an error in a module. These are the only identifiers in `Tree.nodes`.
        if (node.label && RESERVED_IN_MODULES.has(node.label.name)) this.collect({ ...path, node: node.label });
        return node.type === 'LabeledStatement' ? this.visit(node.body, path, 'body') : undefined;
      default:
        return this.enterClassOrJsx(path);
    }
  }

  private enterClassOrJsx(path: Path): void {
    const { node } = path;
    switch (node.type) {
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.class(path, node);
      case 'ClassProperty':
      case 'ClassPrivateProperty':
      case 'ClassAccessorProperty':
        return this.field(path, node);
      case 'StaticBlock':
        return this.visitAll(node.body, path, 'body', this.closureScope(path, path.scope, true));
      case 'JSXOpeningElement':
        // `<div>` names no variable, but `<Button>` does.
        if (node.name.type !== 'JSXIdentifier' || !/^[a-z]/.test(node.name.name)) this.visit(node.name, path, 'name');
        return this.visitAll(node.attributes, path, 'attributes');
      case 'JSXIdentifier':
        return this.refer(path as Name);
      default:
        return this.enterModuleSyntax(path);
    }
  }

  private enterModuleSyntax(path: Path): void {
    const { node, scope } = path;
    switch (node.type) {
      case 'ImportDeclaration':
        this.collect(path);
        for (const { local } of node.specifiers) this.declare(local, path, scope, 'import');
        return;
      case 'ExportNamedDeclaration':
        this.collect(path);
        if (node.source) return;
        for (const specifier of node.specifiers) {
          if (specifier.type === 'ExportSpecifier') this.visit(specifier.local, path, 'specifiers');
        }
        return this.visit(node.declaration, path, 'declaration');
      case 'TSImportEqualsDeclaration':
        this.collect(path);
        this.declare(node.id, path, scope, 'import');
        return this.visit(node.moduleReference, path, 'moduleReference');
      case 'TSModuleDeclaration':
        this.collect(path);
        if (node.id.type === 'Identifier' && node.kind !== 'global') this.declare(node.id, path, scope, 'class');
        return this.visit(node.body, path, 'body', childScope(scope, { holdsVars: true }));
      default:
        return this.typed ? this.enterTypeScript(path) : undefined;
    }
  }

  private enterTypeScript(path: Path): void {
    const { node, scope } = path;
    switch (node.type) {
      case 'TSEnumDeclaration':
        this.collect(path);
        this.declare(node.id, path, scope, 'class');
        return this.visitAll(node.members, path, 'members');
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration':
        this.declare(node.id, path, scope, 'type');
        return this.visitTypes(node, path);
      case 'TSDeclareFunction':
        if (node.id && node.id.name !== 'require') this.declare(node.id, path, scope, 'function');
        return this.visitTypes(node, path);
      case 'TSDeclareMethod':
      case 'TSIndexSignature':
        return this.visitTypes(node, path);
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
      case 'TSTypeAssertion':
        if (node.type === 'TSTypeAssertion') this.collect(path);
        this.visitTypes(node.typeAnnotation, path);
        return this.visit(node.expression, path, 'expression');
      case 'TSInstantiationExpression':
        this.visitTypes(node.typeParameters, path);
        return this.visit(node.expression, path, 'expression');
      default:
    }
  }

  private member(path: Path, node: Member): void {
    this.visit(node.object, path, 'object');
    if (node.computed) this.visit(node.property, path, 'property');
    else if (node.property.type === 'Identifier' && node.property.name === 'then') this.collect(path);
  }

  private call(path: Path, node: Call): void {
    if (node.callee.type === 'Import') return this.enter(asImportExpression(path, node.arguments));
    this.visit(node.callee, path, 'callee');
    if (this.typed) this.visitTypes(node.typeParameters, path);
    this.visitAll(node.arguments, path, 'arguments');
  }

  private property(path: Path, node: t.ObjectProperty): void {
    if (node.computed || this.mayBeOctal(node.key)) this.visit(node.key, path, 'key');
    this.visit(node.value, path, 'value');
  }

  /** `0755` or `'\033'`, which strict mode forbids. */
  private mayBeOctal(node: t.Node): boolean {
    return node.type !== 'Identifier' && /^0\d|\\\d/.test(this.tree.text.slice(startOf(node), endOf(node)));
  }

  private children(path: Path, keys: readonly string[], scope: Scope): void {
    for (const key of keys) {
      const child = fieldOf(path.node, key) as Child | Child[];
      if (Array.isArray(child)) this.visitAll(child, path, key, scope);
      else this.visit(child, path, key, scope);
    }
  }

  private variables(path: Path, { declarations, kind, declare }: t.VariableDeclaration): void {
    for (const node of declarations) {
      const declarator: Path = {
        node,
        parent: path,
        key: 'declarations',
        scope: path.scope,
        statement: path.statement,
      };
      // `declare const require` describes a global; it does not shadow it.
      if (declare) this.visitTypes(node.id, declarator);
      else this.pattern(node.id, declarator, 'id', path.scope, kind === 'var' || kind === 'let' ? kind : 'const');
      this.visit(node.init, declarator, 'init');
    }
  }

  private pattern(node: Child, parent: Path, key: string, scope: Scope, kind: BindingKind): void {
    if (!node) return;
    const path: Path = { node, parent, key, scope, statement: parent.statement };
    if (this.typed) this.annotations(path);
    if (node.type === 'Identifier') this.bind(path as Name, kind);
    else if (node.type === 'ObjectPattern') for (const it of node.properties) this.pattern(it, path, '', scope, kind);
    else if (node.type === 'ArrayPattern') for (const it of node.elements) this.pattern(it, path, '', scope, kind);
    else if (node.type === 'RestElement') this.pattern(node.argument, path, 'argument', scope, kind);
    else if (node.type === 'TSParameterProperty') this.pattern(node.parameter, path, 'parameter', scope, kind);
    else if (node.type === 'ObjectProperty') {
      if (node.computed) this.visit(node.key, path, 'key');
      this.pattern(node.value, path, 'value', scope, kind);
    } else if (node.type === 'AssignmentPattern') {
      this.pattern(node.left, path, 'left', scope, kind);
      this.visit(node.right, path, 'right');
    }
  }

  private annotations(path: Path): void {
    const { node, scope } = path;
    if ('typeAnnotation' in node) this.visitTypes(node.typeAnnotation, path);
    if ('decorators' in node) this.visitAll(node.decorators, path, 'decorators', scope.parent ?? scope);
    if (node.type === 'TSParameterProperty') this.collect(path);
  }

  private function(path: Path, node: t.Function): void {
    let outer = path.scope;
    if (node.type === 'FunctionDeclaration' && node.id) this.declare(node.id, path, outer, 'function');
    if (node.type === 'FunctionExpression' && node.id) {
      outer = childScope(outer);
      this.declare(node.id, path, outer, 'own-name');
    }
    if ('key' in node) {
      if (node.computed) this.visit(node.key, path, 'key');
      this.visitAll(node.decorators, path, 'decorators');
      if (node.kind === 'get' || node.kind === 'set') this.collect(path);
    }
    const { body } = node;
    const scope = this.closureScope(path, outer, body.type === 'BlockStatement' && hasUseStrict(body));
    for (const param of node.params) this.pattern(param, path, 'params', scope, 'param');
    for (const types of this.typed ? [node.typeParameters, node.returnType] : []) this.visitTypes(types, path);
    if (body.type !== 'BlockStatement') return this.visit(body, path, 'body', scope);
    this.visitAll(body.body, { node: body, parent: path, key: 'body', scope, statement: path.statement }, 'body');
  }

  private class(path: Path, node: t.Class): void {
    const scope = childScope(path.scope, { strict: true });
    if (node.id && node.type === 'ClassDeclaration') this.declare(node.id, path, path.scope, 'class');
    else if (node.id) this.declare(node.id, path, scope, 'own-name');
    this.visitAll(node.decorators, path, 'decorators');
    this.visit(node.superClass, path, 'superClass');
    for (const types of this.typed ? [node.typeParameters, node.superTypeParameters, ...(node.implements ?? [])] : []) {
      this.visitTypes(types, path);
    }
    this.visitAll(node.body.body, path, 'body', scope);
  }

  private field(path: Path, node: ClassField): void {
    if ('computed' in node && node.computed) this.visit(node.key, path, 'key');
    this.visitAll(node.decorators, path, 'decorators');
    this.visitTypes(node.typeAnnotation, path);
    if (node.value) this.visit(node.value, path, 'value', this.closureScope(path, path.scope, true));
  }
}
