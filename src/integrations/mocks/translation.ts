// The interface that each mocking tool's translation implements, and helpers that they share.
import { endOf, startOf } from '../../analyze/syntax/nodes.js';
import type * as t from '@babel/types';
import type { SurveyedEdge } from '../../model/graph.js';
import { isRenamed, type Plan } from '../../model/plan.js';
import type { Resolution } from '../../model/resolution.js';
import type { Edit } from '../../model/text.js';
import {
  folderOf,
  inFolder,
  isRelative,
  formatLetterOf,
  relativeSpecifier,
  withFormatLetter,
} from '../../support/paths.js';
import { insert } from '../../text/edits.js';
import { printName } from '../../text/print.js';
import type { Source } from '../sources.js';
import type { Change } from './changes.js';
import type { AwaitPlacer } from './await-placer.js';
import type { ToolCall, ToolUse } from './tool-use.js';

/**
 * Calls of a CommonJS mocking tool in one file that are rewritten together, or not at all. The new code depends on the
 * plan (which exports does the stubbed module get?), and the plan depends on the new code. So a translation can print
 * itself for a given plan, and say whether it works under that plan.
 */
export interface Translation {
  source: Source;
  tool: string;
  /** The function that takes over, as the report names it. */
  replacement: string;
  use?: ToolUse | undefined;
  calls: readonly ToolCall[];
  /** The package that the file needs from now on, with its variable. */
  needs?: { name: string; specifier: string } | undefined;
  /** What the plan must arrange for it. See `choices.ts`. */
  choices: readonly string[];
  /**
   * Undefined if it cannot be written, as when a function cannot be made async. `plan` is that of the previous try, if
   * any, and shows which exports each stub needs.
   */
  changes(room: AwaitPlacer, plan: Plan | undefined): Change[] | undefined;
  /** Whether the mocks reach the code under this plan. */
  works(plan: Plan): boolean;
}

/** The call's edge: the one for the module that its first argument names. */
export function edgeNamedBy({ module }: Source, { path }: ToolCall): SurveyedEdge | undefined {
  const [name] = path.node.arguments;
  return (
    name &&
    module.edges.find(
      ({ load: { mockKind, argument } }) => mockKind && argument.start >= startOf(name) && argument.end <= endOf(name),
    )
  );
}

/** How an ES module at `from` names what was resolved from the folder `base`. */
export function specifierFrom(
  from: string,
  base: string,
  { specifier, path = '', namesFile }: Resolution,
  plan?: Plan,
): string {
  const module = plan?.modules.get(path);
  const name = namesFile && isRenamed(module) ? withFormatLetter(specifier, formatLetterOf(module.newPath)) : specifier;
  return isRelative(name) ? relativeSpecifier(folderOf(from), inFolder(base, name)) : name;
}

/**
 * Adds `name: undefined` to a stub. An import of a name that the stub lacks would fail, where `require` gave undefined.
 */
export function addingMissingNames({ text, style }: Source, stub: t.Node, missing: readonly string[]): Edit[] {
  if (missing.length === 0) return [];
  const entries = missing.map((name) => `${printName(name, style)}: undefined`);
  const pad = style.braceSpacing ? ' ' : '';
  if (stub.type !== 'ObjectExpression')
    return [insert(startOf(stub), `{${pad}${entries.join(', ')}, ...`), insert(endOf(stub), `${pad}}`)];
  const [first] = stub.properties;
  if (!first) return [insert(startOf(stub) + 1, pad + entries.join(', ') + pad)];
  const gap = /\s*$/.exec(text.slice(startOf(stub), startOf(first)))?.[0] || ' ';
  return [insert(startOf(first), entries.map((it) => `${it},${gap}`).join(''))];
}
