// Finds the new syntax that a tool failed to parse, such as `with { type: 'json' }`, so that the next plan does without
// it.
import type { Lack } from '../../model/approach.js';
import type { Failure } from '../types.js';
import type { Workbench } from '../workbench.js';

/** The syntax that esmshift can do without, by how it shows in a line. */
const SYNTAX: [Lack['ability'], RegExp][] = [
  ['attributes', /\bwith \{ ?type: /],
  ['stringExports', / as ['"]module\.exports['"]/],
  ['main', /\bimport\.meta\.main\b/],
  ['dirname', /\bimport\.meta\.(dir|file)name\b/],
  ['topLevelAwait', /^\S.*\bawait import\(/m],
  ['nodePrefix', /^import .*['"]node:/m],
];

/** How parsers and bundlers word a syntax that they do not know, or a `node:` prefix that they cannot resolve. */
const CANNOT_READ =
  /Unexpected (token|string|keyword)|SyntaxError|Pars(e|ing) (error|failed)|not (currently )?(enabled|supported)|Cannot (find module|resolve) '?node:/i;

export function syntaxToAvoid({ probe, problems, output }: Failure, bench: Workbench): Lack[] {
  const unreadable = problems.filter(
    ({ isFatal, name, tool }) => isFatal || tool === 'tsc' || /unsupported|no-unresolved/.test(name),
  );
  const lines = unreadable
    .filter((it) => bench.isOnNewLine(it))
    .map(({ file = '', line = 0 }) => bench.textOf(file)?.split('\n')[line - 1] ?? '');
  // Babel, webpack and Jest show the line in a code frame: `> 3 | import data from …`.
  const framed = CANNOT_READ.test(output)
    ? [...output.matchAll(/^\s*>? *\d+ ?[|:] (.*)/gm)].map(([, code = '']) => code)
    : [];
  const isKnown = (ability: Lack['ability']): boolean =>
    bench.current.remedies.lacks.some((it) => it.ability === ability);
  const tool = unreadable[0]?.tool ?? probe.step?.programs.at(-1) ?? probe.label;
  const meant = (line: string): Lack['ability'] | undefined =>
    SYNTAX.find(
      ([ability, pattern]) => pattern.test(line) && (ability !== 'nodePrefix' || output.includes('node:')),
    )?.[0];
  return [...new Set([...lines, ...framed].flatMap((line) => meant(line) ?? []))]
    .filter((it) => !isKnown(it))
    .map((ability) => ({ tool, ability }));
}
