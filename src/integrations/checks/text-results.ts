// Reads failures and passed tests from what tools print. Every parser is tried on every output, since a script may
// start its tool through another program.
import type { PassedTest, Problem, Results } from '../../model/checks.js';

const number = (text: string | undefined): number | undefined => (text === undefined ? undefined : Number(text));

type LineParser = [RegExp, (groups: Record<string, string | undefined>) => Partial<Problem> & Pick<Problem, 'tool'>];

/** Failures that one pattern finds. The named groups fill in a `Problem`, and the function adds the rest. */
const LINES: LineParser[] = [
  [
    // `src/a.ts(3,7): error TS2307: …`, or with `--pretty`, `src/a.ts:3:7 - error TS2307: …`
    /^(?<file>[^\s(].*?)(?:\((?<line>\d+),\d+\):|:(?<line2>\d+):\d+ -) error (?<name>TS\d+): (?<message>.*)/gm,
    ({ line, line2 }) => ({ tool: 'tsc', line: number(line ?? line2) }),
  ],
  [/^error (?<name>TS\d+): (?<message>.*)/gm, () => ({ tool: 'tsc' })],
  // `prettier --check` prints `[warn] src/a.js`.
  [/^\[warn\] (?<file>\S+\.\w+)$/gm, () => ({ tool: 'Prettier', name: 'format' })],
  [
    /^\[error\] (?<file>\S+): (?<message>SyntaxError.*?)(?: \((?<line>\d+):\d+\))?$/gm,
    () => ({ tool: 'Prettier', name: 'parse', isFatal: true }),
  ],
  [
    // `  /app/a.js:3:7: Missing semicolon. (semi)`
    /^ {2}(?<file>\S+\.\w+):(?<line>\d+):\d+: (?<message>.*?)(?: \((?<name>[\w@/-]+)\))?(?: \(warning\))?$/gm,
    ({ message = '' }) => ({ tool: 'standard', isFatal: message.startsWith('Parsing error') }),
  ],
  [
    // `src/a.js: line 3, col 7, Line is too long.`
    /^(?<file>\S+\.\w+): line (?<line>\d+), col \d+, (?<message>.*)/gm,
    ({ message = '' }) => ({ tool: 'JSHint', name: message }),
  ],
  [
    // `src/a.js:3:7 lint/style/useConst ━━━`, with the message on a line below
    /^(?<file>\S+\.\w+)(?::(?<line>\d+):\d+)? (?<name>[a-z][\w/]+) .*━{3}\n\s*(?<message>.*)/gm,
    ({ name, message = '' }) => ({ tool: 'Biome', isFatal: name === 'parse', isWarning: /^[!⚠iℹ] /.test(message) }),
  ],
];

function problemsInLines(output: string): Problem[] {
  return LINES.flatMap(([pattern, describe]) =>
    [...output.matchAll(pattern)].map(({ groups = {} }) => ({
      name: groups.name ?? 'parse',
      file: groups.file,
      line: number(groups.line),
      message: groups.message ?? '',
      ...describe(groups),
    })),
  );
}

/** A result line, which TAP calls a test point: `not ok 3 - adds the tax # TODO`. */
const TAP_POINT = /^( *)(not )?ok(?: \d+)?(?: -)? ?(.*?)(?: # (.*))?$/;
/** The file in a failure's details: node:test's `location: '…'`, tap's `fileName:` or `file:`, or tape's `at:`. */
const PLACE = /^\s*(?:location: '|(?:fileName|file): |at: .*?\(?(?:file:\/\/)?(?=\/))(.+?\.[cm]?[jt]sx?)\b/;

/** TAP, from node:test, tap, tape and AVA. A test's name includes the subtests around it, or tape's `# heading`. */
function readTap(output: string, { problems, passed }: Results): void {
  const around: string[] = [];
  let [heading, failure] = ['', undefined as Problem | undefined];
  for (const line of output.split(/\r?\n/)) {
    const [, margin, subtest = ''] = /^( *)# Subtest: (.*)/.exec(line) ?? [];
    if (margin !== undefined) around.splice(margin.length / 4, Infinity, subtest);
    else if (line.startsWith('# ')) heading = line.slice(2);
    const point = pointIn(line, around, heading);
    if (failure && !point) noteDetail(failure, line);
    if (!point) continue;
    const { name, status, file } = point;
    failure = status === 'failed' ? { tool: 'TAP', name, message: '', isTest: true, file } : undefined;
    if (failure) problems.push(failure);
    if (status === 'passed') passed.push({ name });
  }
}

function pointIn(
  line: string,
  around: string[],
  heading: string,
): { name: string; status: string; file: string | undefined } | undefined {
  const [, indent, not, title = '', directive = ''] = TAP_POINT.exec(line) ?? [];
  if (indent === undefined) return undefined;
  const name = [...(around.length > 0 ? around.slice(0, indent.length / 4) : [heading]), title]
    .filter(Boolean)
    .join(' > ');
  const status = /^(skip|todo)/i.test(directive) ? 'skipped' : not ? 'failed' : 'passed';
  return { name, status, file: scriptIn(around[0] ?? title) };
}

const scriptIn = (name: string): string | undefined => (/^\S+\.[cm]?[jt]s$/.test(name) ? name : undefined);

function noteDetail(failure: Problem, line: string): void {
  failure.file ??= PLACE.exec(line)?.[1]?.replace('file://', '');
  if (failure.message.length < 2000) failure.message += `${line.trim()}\n`;
}

/** `✔ adds the tax (1.2ms)`. `✖` and `✘` show a failure, and `▶` the name of a group. */
const RESULT_LINE = /^( *)([✔✖✘▶]) (?:\[fail\]: )?(.+?)(?: \([\d.]+m?s\))?$/gm;

/**
 * The default output of AVA, and of node:test from Node 23, which lists its failures again at the end with their files.
 */
function readDefaultReporters(output: string, { problems, passed }: Results): void {
  const [list = '', again = ''] = output.split(/^✖ failing tests:$/m);
  const files = new Map(
    [...again.matchAll(/^test at (.+?):\d+:\d+\n✖ (.+?)(?: \([\d.]+m?s\))?$/gm)].map(([, file, name]) => [name, file]),
  );
  for (const [, , symbol, name = ''] of /^ℹ tests \d|^ *\d+ tests? (passed|failed)/m.test(output)
    ? list.matchAll(RESULT_LINE)
    : [])
    if (symbol === '✔') passed.push({ name });
    else if (symbol !== '▶')
      problems.push({ tool: 'tests', name, message: '', isTest: true, file: files.get(name) ?? scriptIn(name) });
}

/** Jasmine numbers its failures, and names no test that passes. */
function readJasmine(output: string, { problems }: Results): void {
  const list = /^Failures:\n([^]*?)^(Pending:|\d+ specs?, )/m.exec(output)?.[1] ?? '';
  for (const [, name = ''] of list.matchAll(/^\d+\) (.*)/gm))
    problems.push({ tool: 'Jasmine', name, message: '', isTest: true });
}

/** `prettier --list-different` prints bare names. */
const listedFiles = (output: string): Problem[] =>
  [...output.matchAll(/^[\w./@-]+\.\w+$/gm)].map(([file]) => ({ tool: 'Prettier', name: 'format', file, message: '' }));

export function readOutput(output: string, programs: readonly string[]): Results {
  const results = { problems: problemsInLines(output), passed: [] as PassedTest[] };
  if (/^(TAP version \d|1\.\.\d)/m.test(output)) readTap(output, results);
  readDefaultReporters(output, results);
  readJasmine(output, results);
  if (programs.includes('prettier') && !output.includes('Checking formatting'))
    results.problems.push(...listedFiles(output));
  return results;
}
