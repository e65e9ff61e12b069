// What a migrated file's text uses of the language, for tools that cannot parse or run all of it. The answers come from
// a syntax tree, so a comment or a string that mentions `import.meta` does not count, and the user's style does not
// matter.
import type * as t from '@babel/types';
import { childrenOf, endOf, spanOf } from '../formats/nodes.js';
import { dotted, requiredBy, ScriptTree } from '../formats/settings/script-tree.js';
import type { Span } from '../model/text.js';
import { reachable } from '../support/graphs.js';
import { once } from '../support/lazily.js';

/** A variable that the file declares at its top level. */
export interface TopLevelVariable {
  name: string;
  kind: t.VariableDeclaration['kind'];
  /** Where the statement starts, and where the name ends. */
  start: number;
  nameEnd: number;
  isTyped: boolean;
  value: t.Node | undefined;
}

const isFunction = ({ type }: t.Node): boolean => /Function|Method$/.test(type);

const isImportCall = (node: t.Node): boolean =>
  node.type === 'ImportExpression' || (node.type === 'CallExpression' && node.callee.type === 'Import');

function hasAttributes(node: t.Node): boolean {
  if (node.type === 'ImportExpression') return Boolean(node.options);
  return node.type === 'CallExpression'
    ? isImportCall(node) && node.arguments.length > 1
    : node.type === 'ImportAttribute';
}

export class SyntaxUsed {
  readonly text: string;
  private readonly allNodes: () => t.Node[];

  constructor(path: string, text: string) {
    this.text = text;
    this.allNodes = once(() => ScriptTree.parse(path, text)?.nodes() ?? []);
  }

  /** `import.meta`, or with names, one of those members of it. */
  hasImportMeta(...members: string[]): boolean {
    const names = members.length > 0 ? members.map((it) => `import.meta.${it}`) : ['import.meta'];
    return names.some((name) => this.nodesIfMentioned(name).some((node) => dotted(node) === name));
  }

  /** `with { type: 'json' }`, on a declaration or in an `import()`. */
  get hasImportAttributes(): boolean {
    return this.nodesIfMentioned('json').some(hasAttributes);
  }

  get hasImportCall(): boolean {
    return this.nodesIfMentioned('import(').some(isImportCall);
  }

  get hasTopLevelAwait(): boolean {
    const outside = reachable(this.nodesIfMentioned('await').slice(0, 1), (it) =>
      isFunction(it) ? [] : childrenOf(it),
    );
    return [...outside].some((it) => it.type === 'AwaitExpression' || (it.type === 'ForOfStatement' && it.await));
  }

  /** Each `export { x as 'module.exports' }`. */
  get stringExports(): Span[] {
    return this.nodesIfMentioned('module.exports')
      .filter((it) => it.type === 'ExportNamedDeclaration')
      .filter(({ specifiers }) => specifiers.some(({ exported }) => exported.type === 'StringLiteral'))
      .map(spanOf);
  }

  /** How often it reads a member named `default`, as in `pkg.default`, also in a type. */
  get defaultReads(): number {
    return this.nodesIfMentioned('.default').filter(
      (it) =>
        (it.type === 'MemberExpression' && dotted(it).endsWith('.default')) ||
        (it.type === 'TSQualifiedName' && it.right.name === 'default'),
    ).length;
  }

  /** The names after `extends`. */
  get superclasses(): string[] {
    return this.nodesIfMentioned('extends').flatMap((it) =>
      'superClass' in it && it.superClass ? dotted(it.superClass) : [],
    );
  }

  /** Whether a top-level variable gets its value from a `require`, as in `const a = require('a')`. */
  get hasRequireDeclaration(): boolean {
    const isRequire = (node: t.Node | undefined): boolean =>
      node?.type === 'MemberExpression'
        ? isRequire(node.object)
        : node?.type === 'CallExpression' && requiredBy(node) !== undefined;
    return this.declarations('require(').some((it) => it.declarations.some(({ init }) => isRequire(init ?? undefined)));
  }

  /** The top-level variables with one of these names, or all of them. */
  variables(...names: string[]): TopLevelVariable[] {
    if (names.length > 0 && !names.some((name) => this.text.includes(name))) return [];
    return this.declarations('').flatMap((statement) =>
      statement.declarations.flatMap(({ id, init }) =>
        id.type === 'Identifier' && (names.length === 0 || names.includes(id.name))
          ? {
              name: id.name,
              kind: statement.kind,
              start: spanOf(statement).start,
              nameEnd: endOf(id),
              isTyped: Boolean(id.typeAnnotation),
              value: init ?? undefined,
            }
          : [],
      ),
    );
  }

  /** The local names that it exports, in any form. */
  get exportedNames(): string[] {
    return this.statements('export').flatMap((it) => {
      if (it.type === 'ExportDefaultDeclaration') return dotted(it.declaration);
      if (it.type !== 'ExportNamedDeclaration' || it.source) return [];
      const declared = it.declaration?.type === 'VariableDeclaration' ? it.declaration.declarations : [];
      return [
        ...declared.map(({ id }) => id),
        ...it.specifiers.flatMap((one) => ('local' in one ? one.local : [])),
      ].map(dotted);
    });
  }

  /** `export default` of an expression, or of a function or class without a name. */
  get hasAnonymousDefault(): boolean {
    const value = this.statements('export default').find((it) => it.type === 'ExportDefaultDeclaration')?.declaration;
    if (!value || /^(Identifier|MemberExpression|CallExpression)$/.test(value.type)) return false;
    return !('id' in value && value.id);
  }

  /** `export { a as default }` or `export { default } from './a.js'`. */
  get listsDefault(): boolean {
    return this.statements('default').some(
      (it) =>
        it.type === 'ExportNamedDeclaration' && it.specifiers.some(({ exported }) => dotted(exported) === 'default'),
    );
  }

  /** The `import` declarations that bind a name. */
  get imports(): t.ImportDeclaration[] {
    return this.statements('import').flatMap((it) =>
      it.type === 'ImportDeclaration' && it.specifiers.length > 0 ? it : [],
    );
  }

  /** What its `import` declarations bind. */
  get importedBindings(): t.ImportDeclaration['specifiers'] {
    return this.imports.flatMap(({ specifiers }) => specifiers);
  }

  private declarations(word: string): t.VariableDeclaration[] {
    return this.statements(word)
      .map((it) => (it.type === 'ExportNamedDeclaration' ? it.declaration : it))
      .filter((it) => it?.type === 'VariableDeclaration');
  }

  private statements(word: string): t.Statement[] {
    const [program] = this.nodesIfMentioned(word);
    return program?.type === 'Program' ? program.body : [];
  }

  /** Most files lack the word that a question is about, and need no parse. */
  private nodesIfMentioned(word: string): t.Node[] {
    return this.text.includes(word) ? this.allNodes() : [];
  }
}

const latestOfModule = new WeakMap<object, SyntaxUsed>();

/** The syntax of one text of a module. Several integrations ask about the same text, which is parsed once. */
export function syntaxOf(module: { path: string }, text: string): SyntaxUsed {
  const latest = latestOfModule.get(module);
  const syntax = latest?.text === text ? latest : new SyntaxUsed(module.path, text);
  latestOfModule.set(module, syntax);
  return syntax;
}
