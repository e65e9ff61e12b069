// Every command and flag, declared once. The parser, the help and the shell completion read this table.

export interface Flag {
  /** A `list` may be repeated, and is split at commas. A `command` flag's value is optional, as for `--verify`. */
  type: 'boolean' | 'string' | 'list' | 'count' | 'command';
  summary: string;
  /** What the help calls the value. */
  value?: string;
  choices?: readonly string[];
  short?: string;
}

export const flags = {
  cwd: { type: 'string', value: 'dir', summary: 'Run as if started in this folder' },
  'dry-run': { type: 'boolean', summary: 'Write nothing; print a patch for `git apply`' },
  check: { type: 'boolean', summary: 'Write nothing; exit 1 if anything would change' },
  only: { type: 'list', value: 'ids', summary: 'Run just these transforms' },
  skip: { type: 'list', value: 'ids', summary: 'Leave these transforms out' },
  ignore: { type: 'list', value: 'globs', summary: 'Files to neither edit nor rename' },
  keep: { type: 'list', value: 'globs', summary: 'Files to keep as CommonJS' },
  public: { type: 'list', value: 'globs', summary: 'More files that outside code loads' },
  node: { type: 'string', value: 'version', summary: 'The oldest Node that the output must run on' },
  ext: { type: 'string', choices: ['js', 'mjs'], summary: 'The extension of ES modules' },
  target: {
    type: 'string',
    choices: ['node', 'bundler', 'browser'],
    summary: 'Where the code runs (default: detected)',
  },
  aliases: { type: 'string', choices: ['imports', 'relative'], summary: 'What path aliases become (default: imports)' },
  ts6: { type: 'boolean', summary: 'Also make it build under TypeScript 6 and 7' },
  partial: { type: 'boolean', summary: 'Go ahead even if most shipped code stays CommonJS' },
  verify: { type: 'command', value: 'command', summary: "Keep the project's checks, or this command, passing" },
  upgrade: { type: 'boolean', summary: 'Change the dev tools that are in the way, and verify' },
  bump: { type: 'list', value: 'name@range', summary: 'Also upgrade this dependency, dev or not' },
  runner: { type: 'string', choices: ['vitest'], summary: "Also move Jest's suites to this runner" },
  last: { type: 'boolean', summary: "Print the latest run's report again" },
  force: { type: 'boolean', summary: 'Write over uncommitted or later changes' },
  jobs: { type: 'count', value: 'n', summary: 'The most threads to use' },
  reporter: {
    type: 'string',
    value: 'name',
    choices: ['pretty', 'json', 'github', 'sarif', 'markdown', 'html'],
    summary: 'pretty, json, github, sarif, markdown or html',
  },
  'output-file': { type: 'string', value: 'file', summary: 'Write the report there instead of to stdout' },
  verbose: { type: 'boolean', summary: 'Print every list in full' },
  quiet: { type: 'boolean', short: 'q', summary: 'Print only errors and what is left to do' },
  help: { type: 'boolean', short: 'h', summary: 'Show this help' },
  version: { type: 'boolean', short: 'v', summary: 'Show the version' },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof flags;

export interface Command {
  /** `<required>`, `[optional]` and `[many...]`. */
  operands: string[];
  summary: string;
  flags: FlagName[];
  examples: [args: string, meaning: string][];
}

const PREVIEW: FlagName[] = ['cwd', 'dry-run', 'check'];
const PLAN: FlagName[] = ['ignore', 'keep', 'public', 'node', 'ext', 'target', 'aliases', 'ts6', 'partial', 'jobs'];
const REPORT: FlagName[] = ['reporter', 'output-file', 'verbose', 'quiet'];

export type CommandName = 'migrate' | 'run' | 'list' | 'explain' | 'undo' | 'fix-output' | 'completion';

export const commands: Record<CommandName, Command> = {
  migrate: {
    operands: ['[paths...]'],
    summary: 'Move the project to ES modules (the default)',
    flags: [...PREVIEW, 'only', 'skip', ...PLAN, 'verify', 'upgrade', 'bump', 'runner', 'force', 'last', ...REPORT],
    examples: [
      ['--upgrade', 'Migrate, and change the dev tools that are in the way'],
      ['--bump chalk@5', 'Also take a release that is ESM only'],
      ['migrate --dry-run', 'See the patch first'],
      ['--verify', 'Migrate, and keep build, lint and tests passing'],
      ["--verify 'npm run e2e'", 'The same for one command'],
      ["migrate lib --keep 'lib/legacy/**'", 'Migrate a part'],
      ['--check --reporter github', 'Fail CI while anything is left'],
    ],
  },
  run: {
    operands: ['<transform>', '[paths...]'],
    summary: 'Run some transforms, or a jscodeshift one',
    flags: [...PREVIEW, ...PLAN, 'verify', 'force', ...REPORT],
    examples: [
      ['run add-extensions,assert-to-with src', 'Two transforms on one folder'],
      ['run ./rename.js src --to=next', 'Your own, with its own option'],
    ],
  },
  list: { operands: [], summary: 'List the transforms', flags: ['cwd'], examples: [['list', 'Their ids, in order']] },
  explain: {
    operands: ['<file|code>'],
    summary: 'Say why a file is not plain ESM, or what a code means',
    flags: ['cwd', 'only', 'skip', ...PLAN, 'verbose'],
    examples: [['explain lib/loader.js', 'Why it keeps a require, or stays CommonJS']],
  },
  undo: {
    operands: [],
    summary: 'Restore the tree as it was before the last run',
    flags: ['cwd', 'force'],
    examples: [['undo --force', 'Also discard edits made since']],
  },
  'fix-output': {
    operands: ['<dir>'],
    summary: "Make a compiler's ESM output loadable",
    flags: [...PREVIEW, 'ext', ...REPORT],
    examples: [['fix-output dist/esm --ext mjs', 'As a step after tsc']],
  },
  completion: {
    operands: [],
    summary: 'Print a completion script for your shell',
    flags: [],
    examples: [['completion >> ~/.bashrc', 'Complete commands, flags and transforms']],
  },
};

export const flagEntries = Object.entries(flags) as [FlagName, Flag][];
export const isCommand = (word: string | undefined): word is CommandName => Object.hasOwn(commands, word ?? '');
export const isFlag = (name: string): name is FlagName => Object.hasOwn(flags, name);
export const usageOf = (name: CommandName): string => [name, ...commands[name].operands].join(' ');
