// Jest does not wait for the body of a `describe` (a "group"), so that cannot hold an `await import()`. This moves its
// mocks and requires above it, in the order in which they ran.
import type * as t from '@babel/types';
import { endOf, isCall, isShorthand, isWritten, startOf, statementSpan } from '../../../../../analyze/syntax/nodes.js';
import type { Binding, Closure, Path } from '../../../../../analyze/syntax/tree.js';
import { spanOf } from '../../../../../formats/nodes.js';
import type { Span } from '../../../../../model/text.js';
import { contains, replace } from '../../../../../text/edits.js';
import { declaredIn } from '../../../../mocks/async-groups.js';
import { type Change, changeOf, removalOf } from '../../../../mocks/changes.js';
import { keyOf, loadsLeadingTo } from '../../../../mocks/reach.js';
import { definesAny, definesDescribe, isInDescribesOnly } from '../../../../mocks/test-calls.js';
import type { Source } from '../../../../sources.js';
import { CHANGES_REGISTRY, HOISTED, type JestCall, jestCallsIn, statementOf } from './calls.js';
import { MockingFile } from './suite.js';

interface Statement {
  node: t.Node;
  closure: Closure;
}

const changesRegistry = ({ method }: JestCall): boolean => HOISTED.test(method) || CHANGES_REGISTRY.test(method);

/** The statement `let name;`, if it declares this variable alone and gives it no value. */
function bareLetOf({ kind, declarations: [name] }: Binding): t.VariableDeclaration | undefined {
  const node = name?.parent?.parent?.node;
  if (kind !== 'let' || node?.type !== 'VariableDeclaration') return undefined;
  return node.declarations.length === 1 && !node.declarations[0]?.init ? node : undefined;
}

class GroupLifter {
  private readonly source: Source;
  private readonly calls: JestCall[];
  /** The requires and mocks that run while a `describe` does. */
  private readonly spans: Span[];

  constructor(source: Source) {
    this.source = source;
    const isInGroup = (closure: Closure | undefined): boolean => closure !== undefined && isInDescribesOnly(closure);
    this.calls = jestCallsIn(source.tree).filter((it) => changesRegistry(it) && isInGroup(it.path.scope.closure));
    const requires = (source.tree.free.get('require') ?? []).filter(({ scope }) => isInGroup(scope.closure));
    this.spans = [...this.calls.map(({ path }) => path), ...requires].map(({ node }) => spanOf(node));
  }

  changes(): Change[] | undefined {
    if (this.calls.length === 0 || !this.calls.every(statementOf)) return undefined;
    const statements = this.source.tree.statements.flatMap(({ node }) => this.inOrder(node));
    const isMoved = (span: Span): boolean => statements.some(({ node }) => contains(spanOf(node), span));
    const leavesVariable = ({ scope, declarations, references }: Binding): boolean =>
      scope.closure !== undefined &&
      references.some(({ node }) => isMoved(spanOf(node))) &&
      !declarations.every(({ node }) => isMoved(spanOf(node)));
    if (!this.spans.every(isMoved) || this.source.tree.bindings.some(leavesVariable)) return undefined;
    return [...this.lifted(statements), ...this.keptInPlace()];
  }

  /** What has to move out of a `describe`, in the order in which Jest runs it. */
  private inOrder(statement: t.Node): Statement[] {
    const call =
      statement.type === 'ExpressionStatement' && isCall(statement.expression) ? statement.expression : undefined;
    const callback = call && definesDescribe(call) && !isCall(call.callee) ? call.arguments.at(-1) : undefined;
    const closure = callback && this.source.tree.closures.get(callback);
    const body = closure && (closure.path.node as t.Function).body;
    if (!closure || body?.type !== 'BlockStatement') return [];
    const isHoisted = (node: t.Node): boolean =>
      this.calls.some((it) => HOISTED.test(it.method) && statementOf(it)?.node === node);
    const last = body.body.findLastIndex((it) => this.spans.some((span) => contains(spanOf(it), span)));
    const before = body.body.slice(0, last + 1);
    const ordered = [...before.filter(isHoisted), ...before.filter((it) => !isHoisted(it))];
    const isNeeded = (node: t.Node): boolean =>
      declaredIn(this.source, closure, spanOf(node)).some(({ references }) =>
        references.some((it) => before.some((other) => !definesAny(other) && contains(spanOf(other), spanOf(it.node)))),
      );
    // `let server;` and a helper function can stay, unless a factory uses them.
    const onlyDeclares = (node: t.Node): boolean =>
      node.type === 'FunctionDeclaration' ||
      (node.type === 'VariableDeclaration' && node.declarations.every(({ init }) => !init));
    return ordered.flatMap((node) =>
      definesAny(node) ? this.inOrder(node) : onlyDeclares(node) && !isNeeded(node) ? [] : { node, closure },
    );
  }

  /** Moves each statement up, drops one that repeats an earlier one, and renames variables that would clash there. */
  private lifted(statements: Statement[]): Change[] {
    const { source } = this;
    const { tree, text } = source;
    const taken = new Set([...(tree.top.bindings?.keys() ?? []), ...tree.free.keys()]);
    let known = new Set<string>();
    return statements.flatMap(({ node, closure }): Change[] => {
      const span = statementSpan(node, text);
      const code = text.slice(span.start, span.end);
      // The same require gives the same module, until another mock comes.
      if (known.has(code)) return [changeOf(source, removalOf(source, span))];
      if (this.calls.some((it) => statementOf(it)?.node === node))
        known = new Set([...known].filter((it) => it.startsWith('jest.')));
      if (/^(const [^=]+= require\([^()]+\)|jest\.mock\([^(),]+\));?$/.test(code)) known.add(code);
      const renames = declaredIn(source, closure, span).flatMap((binding) => this.renamed(binding, taken));
      return [{ source, key: `lift ${span.start}`, edits: [], lifts: span }, ...renames, ...this.asConstant(node)];
    });
  }

  /**
   * `let server;` at the top and `server = require('./server')` in a `describe` become one `const`. With both at the top
   * level, ESLint's `prefer-const` would complain.
   */
  private asConstant(statement: t.Node): Change[] {
    const { source } = this;
    const assignment = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (assignment?.type !== 'AssignmentExpression' || assignment.operator !== '=') return [];
    const { left } = assignment;
    const binding = left.type === 'Identifier' ? source.tree.top.bindings?.get(left.name) : undefined;
    const declaration = binding && bareLetOf(binding);
    if (!declaration) return [];
    const others = binding.references.filter(({ node }) => node !== left);
    // Every other use must be a later read. An `if (server)` above the assignment, or in a `jest.mock` factory that
    // the require sets off, got undefined from the `let`. From a `const` it would get a ReferenceError.
    const isReadLater = (use: Path): boolean =>
      !isWritten(use) &&
      startOf(use.node) > endOf(statement) &&
      !this.calls.some(({ path }) => contains(spanOf(path.node), spanOf(use.node)));
    const isShadowed = others.length === binding.references.length;
    if (isShadowed || !others.every(isReadLater)) return [];
    const typedName = declaration.declarations.map((it) => source.text.slice(startOf(it), endOf(it))).join();
    return [
      changeOf(source, replace(spanOf(left), `const ${typedName}`)),
      changeOf(source, removalOf(source, statementSpan(declaration, source.text))),
    ];
  }

  private renamed({ name, declarations, references }: Binding, taken: Set<string>): Change[] {
    let fresh = name;
    for (let number = 2; taken.has(fresh); number++) fresh = name + number;
    taken.add(fresh);
    const places = fresh === name ? [] : [...declarations, ...references];
    return places.map((it) =>
      changeOf(this.source, replace(spanOf(it.node), isShorthand(it) ? `${name}: ${fresh}` : fresh)),
    );
  }

  /**
   * At the top level, `jest.mock` would be hoisted above earlier requires, which got the real module so far. Such a
   * mock becomes `jest.doMock`, which is not hoisted.
   */
  private keptInPlace(): Change[] {
    const { module, tree } = this.source;
    const { mocks } = new MockingFile(module, { tree, calls: this.calls });
    return mocks.flatMap(({ call, edge }) => {
      const ownBody = call.path.scope.closure?.path.node;
      const isEarlier = ({ from, load }: (typeof module.edges)[number]): boolean =>
        from === module && load.timing !== 'lazy' && ownBody !== undefined && load.span.start < startOf(ownBody);
      const method = { start: call.nameEnd - call.method.length, end: call.nameEnd };
      return call.method === 'mock' && loadsLeadingTo([module], new Set([keyOf(edge)])).some(isEarlier)
        ? changeOf(this.source, replace(method, 'doMock'))
        : [];
    });
  }
}

/** Undefined if no `describe` has a mock, or if one cannot move. */
export const liftMocksOutOfGroups = (source: Source): Change[] | undefined => new GroupLifter(source).changes();
