// How one test file gets hold of a mocking package, and what it calls on it.
import type * as t from '@babel/types';
import {
  accessOn,
  type Call,
  callOf,
  endOf,
  memberName,
  startOf,
  statementSpan,
  variableSetTo,
} from '../../analyze/syntax/nodes.js';
import { lookup, type Path } from '../../analyze/syntax/tree.js';
import { spanOf } from '../../formats/nodes.js';
import type { Edit } from '../../model/text.js';
import { insert, remove, replace } from '../../text/edits.js';
import { quoted } from '../../text/style.js';
import { requireCallOf, type Source } from '../sources.js';
import { type Change, changeOf, removalOf } from './changes.js';

export interface ToolCall {
  path: Path<Call>;
  /** Empty where the package's value is called itself. */
  method: string;
}

/**
 * Follows a package from its `require` or import, through variables and members, to each call. `isOption` matches the
 * methods that only set an option.
 */
export class ToolUse {
  readonly calls: ToolCall[] = [];
  /** The calls that only set an option and give the tool back, as proxyquire's `noCallThru()` does. */
  readonly options = new Set<string>();
  /** The package is also used in a way that cannot be followed, as in `helper(proxyquire)`. */
  isPassedOn = false;
  /** The declarators, imports and statements that serve only to get the tool and set its options. */
  private readonly setup: Path[] = [];
  private readonly source: Source;
  private readonly isOption: RegExp | undefined;

  constructor(source: Source, name: string, isOption?: RegExp) {
    this.source = source;
    this.isOption = isOption;
    for (const edge of source.module.edges.filter(({ load }) => load.specifier === name)) {
      const { clause, span } = edge.load;
      const call = requireCallOf(source, edge);
      if (call) this.follow(call);
      this.setup.push(...source.tree.statements.filter(({ node }) => clause && startOf(node) === span.start));
      for (const { local, imported } of clause?.bindings ?? [])
        for (const reference of lookup(source.tree.top, local)?.references ?? [])
          this.follow(reference, /^(default|[*=])$/.test(imported) ? '' : imported);
    }
  }

  private follow(path: Path, method = ''): void {
    const [call, access, variable] = [callOf(path), accessOn(path), variableSetTo(path)];
    if (call && this.isOption?.test(method)) {
      this.options.add(method);
      this.follow(call);
    } else if (call) this.calls.push({ path: call, method });
    else if (access && method === '') this.follow(access, memberName(access.node) ?? '*');
    else if (path.parent && (variable || path.parent.node.type === 'ExpressionStatement')) {
      this.setup.push(path.parent);
      for (const reference of variable?.references ?? []) this.follow(reference, method);
    } else this.isPassedOn = true;
  }

  /**
   * Adds `const esmock = require('esmock')` or the like, unless the file has it. With `isDone`, removes the old tool's
   * declarations.
   */
  switchTo(name: string, specifier: string, isDone: boolean, isDeclaredByOther: boolean): Change[] {
    const { source } = this;
    const { tree, style, module } = source;
    const declarator = `${name} = require(${quoted(specifier, style)})`;
    const statement = module.facts.traits.esm
      ? `import ${name === specifier ? name : `* as ${name}`} from ${quoted(specifier, style)}${style.semicolon}`
      : `const ${declarator}${style.semicolon}`;
    const gone = isDone && !this.isPassedOn ? this.setup : [];
    const isDeclared = isDeclaredByOther || tree.top.bindings?.has(name) === true;
    const replaced = isDeclared
      ? undefined
      : gone.find(({ scope, node }) => scope === tree.top && node.type !== 'ExpressionStatement');
    const edits = gone.map((it) =>
      it === replaced
        ? replace(statementSpan(it.node, source.text), it.node.type === 'VariableDeclarator' ? declarator : statement)
        : this.removal(it),
    );
    const [first] = tree.statements;
    const added = replaced || isDeclared || !first ? [] : [insert(startOf(first.node), statement + style.eol)];
    return [...added, ...edits].map((edit) => changeOf(source, edit));
  }

  private removal({ node, parent }: Path): Edit {
    const siblings: t.Node[] = parent?.node.type === 'VariableDeclaration' ? parent.node.declarations : [];
    const index = siblings.indexOf(node);
    const [previous, next] = [siblings[index - 1], siblings[index + 1]];
    if (next) return remove({ start: startOf(node), end: startOf(next) });
    if (previous) return remove({ start: endOf(previous), end: spanOf(node).end });
    return removalOf(this.source, statementSpan(index === 0 && parent ? parent.node : node, this.source.text));
  }
}
