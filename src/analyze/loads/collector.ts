import type * as t from '@babel/types';
import type { Load } from '../../model/facts/index.js';
import { isMember, memberName, spanOf } from '../syntax/nodes.js';
import { CWD, UNKNOWN, foldersAtEnd, isKnown, relativeToHere, type PathEvaluator } from '../syntax/paths.js';
import { timingOf } from '../syntax/timing.js';
import type { Binding, Path, Tree } from '../syntax/tree.js';
import { emptyUse } from './use.js';

/** A variable that holds a module or, with `name`, one of its members. */
export interface ModuleVariable {
  binding: Binding;
  load: number;
  name?: string;
}

/**
 * Gathers a file's loads: each `require`, import, `require.resolve` or mock call that names another module. Also keeps
 * their nodes, for the analyses that follow.
 */
export class LoadCollector {
  readonly loads: Load[] = [];
  /** The node of each load, by its index. */
  readonly paths: Path[] = [];
  /** The reverse of `paths`. */
  readonly indexOf = new Map<t.Node, number>();
  readonly importVariables: ModuleVariable[] = [];
  /** The specifiers of the loads, so that mentions.ts does not record them again as paths. */
  readonly claimed = new Set<t.Node>();
  readonly tree: Tree;
  readonly evaluator: PathEvaluator;

  constructor(tree: Tree, evaluator: PathEvaluator) {
    this.tree = tree;
    this.evaluator = evaluator;
  }

  private evaluate(argument: t.Node, { scope }: Path): string {
    return relativeToHere(this.evaluator.evaluate(argument, scope).replaceAll(CWD, UNKNOWN));
  }

  /** The folder shows through in `import(pathToFileURL(path.join(__dirname, 'jobs', file)).href)`. */
  private behindHref(argument: t.Node, path: Path): string | undefined {
    const value = isMember(argument) && memberName(argument) === 'href' ? this.evaluate(argument.object, path) : '';
    return value.startsWith('.') && value.includes(UNKNOWN) ? value : undefined;
  }

  /** Whether an argument is a known string, or is itself a load such as `require.resolve('./a')`. */
  isSpecifier(argument: t.Node, path: Path): boolean {
    return this.indexOf.has(argument) || isKnown(this.evaluate(argument, path));
  }

  add(kind: Load['kind'], path: Path, argument: t.Node): Load {
    const literal = argument.type === 'StringLiteral';
    const value = literal ? argument.value : this.evaluate(argument, path);
    const known = literal || isKnown(value);
    const load: Load = {
      kind,
      specifier: known ? value : undefined,
      argument: spanOf(argument),
      literal,
      span: spanOf(path.node),
      timing: timingOf(path),
      use: emptyUse(),
    };
    if (!known) {
      const parts = ((kind === 'dynamic' && this.behindHref(argument, path)) || value).split(UNKNOWN);
      [load.prefix, load.suffix] = [parts[0], parts.at(-1)];
      load.folders = parts.at(-2)?.endsWith('/') ? foldersAtEnd(parts.slice(0, -1).join(UNKNOWN)) : undefined;
    }
    this.indexOf.set(path.node, this.loads.length);
    this.claimed.add(argument);
    this.paths.push(path);
    this.loads.push(load);
    return load;
  }
}
