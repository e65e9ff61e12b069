// Prints whole `esmock(…)` calls, for tests that had no call of that shape to edit: rewire, cache clearing, Sinon
// stubs.
import type { SurveyedEdge } from '../../model/graph.js';
import type { Plan } from '../../model/plan.js';
import type { Resolution } from '../../model/resolution.js';
import { folderOf } from '../../support/paths.js';
import { quoted } from '../../text/style.js';
import type { Source } from '../sources.js';
import { specifierFrom } from './translation.js';

export const ESMOCK = { name: 'esmock', specifier: 'esmock' };

/** A module, the folder from which it was resolved, and the code of its stub. */
export type StubCode = [target: Resolution, base: string, code: string];

export function printObject({ style }: Source, entries: string[], margin: string): string {
  const pad = style.braceSpacing ? ' ' : '';
  const line = entries.length > 0 ? `{${pad}${entries.join(', ')}${pad}}` : '{}';
  if (line.length <= 70 && !line.includes('\n')) return line;
  const inner = style.eol + margin + style.indent;
  return `{${inner}${entries.join(`,${inner}`)}${style.eol}${margin}}`;
}

export function printStubs(source: Source, stubs: StubCode[], margin: string, plan: Plan | undefined): string {
  const entries = stubs.map(
    ([target, base, code]) => `${quoted(specifierFrom(source.path, base, target, plan), source.style)}: ${code}`,
  );
  return printObject(source, entries, margin);
}

/** `esmock('./a.js', …)`, without its `await`. */
export function printEsmock(source: Source, edge: SurveyedEdge, more: string[], plan: Plan | undefined): string {
  const name = quoted(
    edge.target ? specifierFrom(source.path, folderOf(source.path), edge.target, plan) : '',
    source.style,
  );
  // Without `.p`, esmock forgets its stubs once the module has loaded.
  const importsLater = plan?.modules
    .get(edge.to?.path ?? '')
    ?.edges.some(({ how, load }) => how === 'await' || (load.kind === 'dynamic' && how === 'import'));
  // An import keeps its types through `esmock<typeof import('./a.js')>`. A `require` had none, and tests may rely on
  // that.
  const type = source.module.typed && edge.load.kind === 'import' ? `<typeof import(${name})>` : '';
  return `esmock${importsLater && more.length > 0 ? '.p' : ''}${type}(${[name, ...more].join(', ')})`;
}

/** A name that the file does not use yet. */
export function freeName({ text }: Source, stem: string): string {
  let name = stem;
  for (let count = 2; new RegExp(`(?<![\\w$./-])${name}(?![\\w$])`).test(text); count++) name = stem + count;
  return name;
}
