// Follows each diagnostic's `cause` to the one that started the chain, which is the one that the user should fix.
import { groupBy } from '../support/collections.js';
import type { Diagnostic, RootCause } from './types.js';

/** Groups the files that stepped down by their root cause, with the cause of the most files first. */
export function rankRootCauses(diagnostics: readonly Diagnostic[]): RootCause[] {
  const roots = new Map<number, number>();
  const stepsDown = [...diagnostics.keys()].filter((index) => diagnostics[index]!.severity === 'step-down');
  return [...groupBy(stepsDown, (index) => rootOf(index, diagnostics, roots))]
    .map(([diagnostic, held]) => ({ diagnostic, files: [...new Set(held.map((index) => diagnostics[index]!.file))] }))
    .sort((a, b) => b.files.length - a.files.length || a.diagnostic - b.diagnostic);
}

function rootOf(start: number, diagnostics: readonly Diagnostic[], known: Map<number, number>): number {
  const walked: number[] = [];
  let at = start;
  while (!known.has(at) && diagnostics[at]!.cause !== undefined) {
    walked.push(at);
    at = diagnostics[at]!.cause!;
  }
  const root = known.get(at) ?? at;
  for (const index of walked) known.set(index, root);
  return root;
}

/** What forced a diagnostic, nearest first. */
export function causesOf(diagnostic: Diagnostic, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const chain: Diagnostic[] = [];
  for (let at = diagnostic.cause; at !== undefined; at = diagnostics[at]!.cause) chain.push(diagnostics[at]!);
  return chain;
}
