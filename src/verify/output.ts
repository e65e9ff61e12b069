// Reads the plain output of a check: how many tests passed and failed, and which files its errors name.
import { pathToFileURL } from 'node:url';

const PASS_COUNTS = [
  /^(?:#|ℹ) pass +(\d+)/gm, // TAP, and Node's own runner
  /^# \{ total: \d+, pass: (\d+)/gm, // node-tap
  /^ *(\d+) passing\b/gm, // Mocha
  /^ *Tests:? .*?\b(\d+) passed\b/gm, // Jest and Vitest
  /^ *(\d+) (?:tests? passed|specs?, 0 failures)/gm, // AVA and Jasmine
  /^ *(?:passing: +(\d+)$|(?=\d+ passed$)(\d+))/gm, // tap-spec and tap-dot
];
/** The same runners' counts of failures, such as `# fail 2`, `2 failing` and `Tests: 2 failed`. */
const FAILURE_COUNTS = [
  /^(?:#|ℹ) fail +(\d+)/gm,
  /^ *(\d+) (?:failing\b|failed$|tests? failed)/gm,
  /^ *failing: +(\d+)$/gm,
  /^\d+ specs?, (\d+) failures?/gm,
  /^ *(?:Tests|Test Suites|Test Files):? .*?\b(\d+) failed\b/gm,
  /^✖ \d+ problems? \((\d+) errors?/gm, // ESLint
];
const COMPILER_ERROR = /\berror TS\d+:/g;
const TAP_PASS = /^ok\b(?!.*# *(?:skip|todo))/gim;
const TAP_PLAN = /^1\.\.\d+/m;
const SOURCE_EXTENSION = /\.[cm]?[jt]sx?\b/g;
const NAME_START = /[\s('"](?:\.\/)?/g;
/** A stack frame or an error: `a.js:12`, `a.ts(12,3)` or any line with "error". */
const FAILURE_LINE = /[jt]sx?[:(]\d|error/i;
/** Longer lines are minified source, not stack frames. */
const MAX_LINE_LENGTH = 1000;
const SHOWN_LINES = 30;

/** The passed tests in all the summaries of an output, or undefined if it has none. */
export function countPasses(output: string): number | undefined {
  const counts = PASS_COUNTS.flatMap((pattern) =>
    [...output.matchAll(pattern)].map((match) => Number(match[1] ?? match[2])),
  );
  if (counts.length > 0) return counts.reduce((sum, count) => sum + count);
  return TAP_PLAN.test(output) ? (output.match(TAP_PASS)?.length ?? 0) : undefined;
}

/** The failed tests, lint errors and type errors that an output lists. */
export function countFailures(output: string): number {
  const counts = FAILURE_COUNTS.flatMap((pattern) => [...output.matchAll(pattern)].map((match) => Number(match[1])));
  return counts.reduce((sum, count) => sum + count, output.match(COMPILER_ERROR)?.length ?? 0);
}

/**
 * The candidates that stack traces and error messages name, in order of appearance. A candidate is also found under its
 * `.mjs` name, relative to the step's `folder`, and through `sourceOf` by the name of its build output.
 */
export function suspectsIn(
  output: string,
  root: string,
  candidates: readonly string[],
  folder = '',
  sourceOf?: (output: string) => string | undefined,
): string[] {
  const byName = new Map<string, string>();
  for (const name of candidates) byName.set(name.replace(/\.[cm]?([jt]sx?)$/, '.m$1'), name);
  for (const name of candidates) byName.set(name, name);
  const lines = output.split('\n').filter((line) => line.length <= MAX_LINE_LENGTH && FAILURE_LINE.test(line));
  const names = [...new Set(lines)].flatMap((line) => possibleNames(withoutRoot(line, root)));
  const candidateFor = (name: string): string | undefined => byName.get(name) ?? byName.get(sourceOf?.(name) ?? '');
  return [...new Set(names.flatMap((name) => candidateFor(name) ?? candidateFor(`${folder}/${name}`) ?? []))];
}

/** The end of an output, as text that is safe to print. */
export function tailOf(output: string): string {
  const lines = output.trimEnd().split('\n').slice(-SHOWN_LINES);
  return lines.map((line) => line.slice(0, MAX_LINE_LENGTH).replace(/(?!\t)\p{Control}/gu, '')).join('\n');
}

function withoutRoot(line: string, root: string): string {
  const rootUrl = `${pathToFileURL(root).href}/`;
  if (line.includes(rootUrl)) return decodePercents(line.replaceAll(rootUrl, ' '));
  return line.replaceAll('\\', '/').replaceAll(`${root.replaceAll('\\', '/')}/`, ' ');
}

const decodePercents = (text: string): string =>
  text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());

/** Each part of a line that could be a source's path. A path may hold spaces and brackets, so every start is tried. */
function possibleNames(line: string): string[] {
  const endsOf = (pattern: RegExp): number[] =>
    [...line.matchAll(pattern)].map((match) => match.index + match[0].length);
  const starts = [0, ...endsOf(NAME_START)];
  return endsOf(SOURCE_EXTENSION).flatMap((end) => starts.map((start) => line.slice(start, end)));
}
