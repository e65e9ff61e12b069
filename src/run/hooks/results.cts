// Preloaded through `NODE_OPTIONS` into every Node process of a check. If the process is Jest, Vitest, Mocha or ESLint,
// this makes it write its results as JSON, mostly by adding to `process.argv`. So it works however a script starts the
// tool.
import events = require('node:events');
import fs = require('node:fs');
import path = require('node:path');
import threads = require('node:worker_threads');

/** What `verify/step-probes.ts` asks for, in the JSON file that `ESMSHIFT_RESULTS` names. */
interface Request {
  /** Where the reports go. */
  folder: string;
  /** To rerun failed tests alone: the test files to run, and the `others`, for Mocha's `--ignore`. */
  only?: string[];
  others?: string[];
  /** Under `--runner vitest`: the folder for the coverage report. Assertions are then counted too. */
  coverage?: string;
}

interface MochaTest {
  duration?: number;
  title: string;
  file?: string;
  parent?: MochaTest;
  titlePath?(): string[];
  fullTitle(): string;
}

const { argv, env } = process;

/**
 * Keeps this hook out of child processes. Tests may start these tools themselves, and must see their usual environment.
 */
function removeHook(): void {
  delete env.ESMSHIFT_RESULTS;
  env.NODE_OPTIONS = env.NODE_OPTIONS?.replace(/ ?--require=("[^"]*|\S*)results\.cjs"?/g, '');
  if (!env.NODE_OPTIONS) delete env.NODE_OPTIONS;
}

function addArguments(...words: string[]): void {
  const dashes = argv.indexOf('--');
  argv.splice(dashes === -1 ? argv.length : dashes, 0, ...words);
  removeHook();
}

function removeArguments(pattern: RegExp): void {
  argv.splice(0, Infinity, ...argv.filter((it) => !pattern.test(it)));
}

const fileFor = ({ folder }: Request, tool: string): string => path.join(folder, `${tool}-${process.pid}.json`);

function askJest(request: Request): void {
  if (argv.some((it) => /^--(outputFile|showConfig|listTests|version)/.test(it))) return removeHook();
  const names = request.only?.map((it) => it.replace(/[^\w/]/g, '.')).join('|');
  // Ignores every other test file. A filter would only add to those in the script, as in `jest test/unit`.
  const narrowing = names ? [`--testPathIgnorePatterns=^(?!(${names})$)`, '--coverage=false', '--passWithNoTests'] : [];
  const measuring =
    request.coverage && !names
      ? [
          '--coverage',
          '--coverageReporters=json',
          '--coverageReporters=text',
          `--coverageDirectory=${request.coverage}`,
        ]
      : [];
  if (measuring.length > 0) removeArguments(/^--(no-)?coverage(=\w+)?$/);
  addArguments(...narrowing, ...measuring, '--json', `--outputFile=${fileFor(request, 'Jest')}`);
}

function askVitest(request: Request): void {
  const { coverage, only } = request;
  const counting = coverage ? [`--reporter=${path.join(__dirname, 'count-assertions.mjs')}`] : [];
  const measuring =
    coverage && !only
      ? ['enabled', 'reportOnFailure', 'reporter=json', 'reporter=text', `reportsDirectory=${coverage}`]
      : [];
  if (coverage ?? only) removeArguments(/^--(no-)?coverage(=\w+)?$/);
  const narrowing = request.only ? ['--coverage.enabled=false', '--passWithNoTests', ...request.only] : [];
  const reporter = argv.some((it) => it.startsWith('--reporter')) ? [] : ['--reporter=default'];
  addArguments(
    ...reporter,
    '--reporter=json',
    `--outputFile.json=${fileFor(request, 'Vitest')}`,
    ...counting,
    ...measuring.map((it) => `--coverage.${it}`),
    ...narrowing,
  );
}

/** Collects the events of Mocha's runner, and writes them in the shape of Jest's JSON report. */
function record(runner: events.EventEmitter, request: Request): void {
  const files = new Map<string, object[]>();
  const note = (status: string) => (test: MochaTest, error?: Error) => {
    const file = test.file ?? test.parent?.file ?? '';
    const result = {
      ancestorTitles: [],
      title: test.fullTitle(),
      status,
      duration: test.duration,
      failureMessages: [error?.stack ?? error?.message],
    };
    files.set(file, [...(files.get(file) ?? []), result]);
  };
  runner.on('pass', note('passed')).on('fail', note('failed'));
  // Tests may have replaced `fs` by the time that they end.
  const { writeFileSync } = fs;
  const write = (): void => {
    const testResults = [...files].map(([name, assertionResults]) => ({ name, assertionResults }));
    writeFileSync(fileFor(request, 'Mocha'), JSON.stringify({ testResults }));
  };
  // A run that crashes has no `end`, and a test may have removed the listeners for `exit`.
  runner.on('end', write);
  process.on('exit', write);
  removeHook();
}

/**
 * Mocha takes one reporter, and ours would replace the project's. So this finds Mocha's runner by its first `on()`
 * call.
 */
function listenToMocha(request: Request): void {
  const { prototype } = events.EventEmitter;
  const { on } = prototype;
  // Mocha compares `--ignore` with a path as it has found it: relative for a folder's files, and absolute otherwise.
  const ignored = (request.others ?? []).flatMap((it) => [it, path.relative('.', it).replaceAll('\\', '/')]);
  if (!env.ESMSHIFT_NARROWED) argv.push(...ignored.flatMap((it) => ['--ignore', it]));
  env.ESMSHIFT_NARROWED = 'true';
  prototype.on = function (this: events.EventEmitter, ...args: Parameters<typeof on>) {
    if (/^(ParallelBuffered)?Runner$/.test(this.constructor.name)) {
      prototype.on = on;
      delete env.ESMSHIFT_NARROWED;
      record(this, request);
    }
    return on.apply(this, args);
  } as typeof on;
}

/** Of tap's reporters, only the raw one names each test and its file. The hook stays, for tap's child processes. */
function askTap(): void {
  if (!argv.some((it) => /^(report|repl|replay|list|plugin|config|--version|--help)$/.test(it)))
    argv.push('--reporter=tap');
}

/** node:test and tap start a process for each test file, so a file that is not wanted is skipped by exiting at once. */
function skipUnlessWanted({ only }: Request, script: string): void {
  removeHook();
  if (!only || only.includes(script)) return;
  if (env.TAP_CHILD_ID) fs.writeSync(1, 'TAP version 13\n1..0 # SKIP\n');
  process.exit(0);
}

/**
 * By the script that Node was started with. standard needs a flag to name its rules, and Biome one to list all
 * problems.
 */
const TOOLS: [RegExp, (request: Request) => void][] = [
  [/\/node_modules\/jest(-cli)?\/bin\/jest(\.js)?$/, askJest],
  [/\/node_modules\/vitest\/vitest\.mjs$/, askVitest],
  [/\/node_modules\/mocha\/(bin\/_?mocha(\.js)?|lib\/cli\/cli\.c?js)$/, listenToMocha],
  [
    /\/node_modules\/eslint\/bin\/eslint\.js$/,
    (request) => addArguments('--format', 'json', '--output-file', fileFor(request, 'ESLint')),
  ],
  [/\/node_modules\/tap\/(bin\/run\.js|dist\/\w+\/run\.mjs)$/, askTap],
  [/\/node_modules\/(semi|ts-)?standard\/bin\/cmd\.c?js$/, () => addArguments('--verbose')],
  [/\/node_modules\/@biomejs\/biome\/bin\/biome$/, () => addArguments('--max-diagnostics=5000')],
];

function start(request: Request, entry: string): void {
  const script = fs.existsSync(entry) ? fs.realpathSync(entry) : entry;
  const tool = TOOLS.find(([pattern]) => pattern.test(script.replaceAll('\\', '/')));
  if (tool) tool[1](request);
  else if (env.NODE_TEST_CONTEXT ?? env.TAP_CHILD_ID) skipUnlessWanted(request, script);
}

if (threads.isMainThread && env.ESMSHIFT_RESULTS && argv[1])
  start(JSON.parse(fs.readFileSync(env.ESMSHIFT_RESULTS, 'utf8')) as Request, argv[1]);
