// Traces why a file stays CommonJS back to the tool or the code that is to blame.
import type { Finding } from './diagnostics/catalog.js';

/** One tool, or one kind of code, that keeps shipped files CommonJS. */
export interface Blocker {
  /** The tool's name, or else the code of the root cause. */
  key: string;
  tool: string | undefined;
  /** The root cause that keeps the most of these files CommonJS. */
  cause: Finding;
  /** The causes between the files and their roots, the roots included. */
  codes: ReadonlySet<Finding['code']>;
  files: string[];
}

export interface RemediedBlocker extends Blocker {
  /** What `--upgrade` would do about it. Without this, the root cause's own fix is the remedy. */
  remedy: string | undefined;
}

/** A finding and what forced it, nearest first. */
export function chainOf(finding: Finding): Finding[] {
  const chain = new Set([finding]);
  for (const { cause } of chain) if (cause) chain.add(cause);
  return [...chain];
}

export const rootOf = (finding: Finding): Finding => chainOf(finding).at(-1) ?? finding;

/**
 * The tool to blame: of those on the chain of causes, the nearest to the root. A root may name none, as with a lazy
 * require that keeps its target CommonJS only under Jest.
 */
export const toolBehind = (finding: Finding): string | undefined => chainOf(finding).findLast(({ tool }) => tool)?.tool;

export const blockerKeyOf = (finding: Finding): string => toolBehind(finding) ?? rootOf(finding).code;
