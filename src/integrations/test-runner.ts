// Reads a test runner's command and claims its tests. The integrations of Mocha, AVA, tap and the like only describe
// their runner, as a `TestRunner`.
import { type Abilities, AS_COMMONJS, type Loads, REQUIRE_HOOK } from '../model/claims.js';
import { matching } from '../project/globs.js';
import { inFolder, isTypeScript } from '../support/paths.js';
import { type Arguments, named, namedBy, parseArguments, valuesOf } from './commands/arguments.js';
import { PRELOADED, referAll } from './commands/programs.js';
import { isHook } from './typescript-runtime/runtime.js';
import type { Command, Named, Program, ReadContext, Toolbox, Versions } from './types.js';
import { LOADED } from './unknown.js';
import { loaderFor } from './typescript-runtime/loader.js';
import { forbidForHook } from './typescript-runtime/other-hooks.js';

/** A test that a require hook compiles. The hook never sees an ES module, so the test stays CommonJS. */
const UNDER_HOOK: Loads = { ...AS_COMMONJS, loader: REQUIRE_HOOK };
/** A TypeScript test whose command can be given an ES module loader in place of ts-node's require hook. */
const UNDER_LOADER: Loads = { kind: 'loads', role: 'hosted', how: 'import', takes: 'nothing', awaits: true };

/** As in `mocha --require ts-node/register`. */
const isCompilerHook = (name: string): boolean =>
  /^(ts-node|@swc-node|sucrase|coffee-?script)\/register|^esbuild-register$/.test(name);

/** Which files one run of a test runner takes. Paths and globs are relative to `base`, or to where the command runs. */
export interface Selection {
  /** The files, folders and globs that the command or the runner's settings name. */
  specs: Named[];
  /** The globs that the runner takes if `specs` names nothing. */
  defaults: string[];
  /** The glob for the tests inside a folder that `specs` names. */
  inFolder: string;
  ignored?: Named[];
  base?: string;
  /** The modules that its settings load before the tests. */
  preloads?: Named[];
  /** Set if the runner compiles its tests to CommonJS, as AVA before 3 does: the syntax that its compiler lacks. */
  compilerLacks?: Partial<Abilities>;
}

/** One run of a test runner. */
export interface Run {
  command: Command;
  args: Arguments;
  /** The operands, as paths or globs. */
  specs: Named[];
  context: ReadContext;
  /** Whether the installed version is in a range. */
  is(range: string): boolean;
}

/** What tells one test runner from another. `testRunner` makes a `Program` of it. */
export interface TestRunner {
  names: string[];
  package: string;
  /** The options that take a value. */
  valued: RegExp;
  /** Those of them, besides `--require`, that name a file to load, such as tap's `--before`. */
  loading?: RegExp;
  /** The versions that allow a top-level `await` in a test. */
  awaits?: Versions;
  /** It starts a process for each test file. */
  isolates?: boolean;
  /** How its own loader differs from Node's. */
  loadsTests?: Pick<Loads, 'replacesExports' | 'importsCopies' | 'unwrapsDefault'>;
  /** What the runner takes from a test's exports. By default, nothing. */
  takes?: Loads['takes'];
  /**
   * The versions whose command can be given an ES module loader for TypeScript, as Mocha's can from 7.1. Under any
   * other, tests that ts-node compiles need its require hook, and so stay CommonJS.
   */
  takesLoader?: Versions;
  /** How the runner loads a file that `--require` names. */
  preloads?: Loads;
  select(run: Run): Selection;
}

/** Claims and returns the test files of a selection. A spec that starts with `!` excludes files. */
export function claimTests(
  { command, context }: Pick<Run, 'command' | 'context'>,
  selection: Selection,
  usage: Loads,
): string[] {
  const { by } = command;
  const { specs, defaults, ignored = [], base } = selection;
  const bases = base === undefined ? command.bases : [base];
  const find = (it: Named): string[] => context.refer(it, { by, bases, inFolder: selection.inFolder });
  const byDefault = (glob: string): string[] =>
    matching(context.project.sources, inFolder(base ?? command.bases[0], glob));
  const left = new Set([...ignored, ...specs.filter(({ text }) => text?.startsWith('!'))].flatMap(find));
  const found = specs.some(({ text }) => !text?.startsWith('!')) ? specs.flatMap(find) : defaults.flatMap(byDefault);
  const tests = [...new Set(found)].filter((path) => !left.has(path));
  context.claim(by, tests, usage);
  return tests;
}

export function testRunner(runner: TestRunner): Program {
  const { names, valued, loading, preloads = PRELOADED, awaits, takes = 'nothing' } = runner;
  return {
    names,
    read(command, context) {
      const args = parseArguments(command.args, { valued });
      const is = (range: string): boolean => context.tools.installed.satisfies(runner.package, range, command.pkg);
      const run = { command, args, specs: args.operands.map((word) => namedBy(word, command)), context, is };
      referAll(valuesOf(args, /^(-r|--require)$/), preloads, command, context);
      if (loading) referAll(valuesOf(args, loading), LOADED, command, context);
      const has = (versions: Versions | undefined): boolean =>
        versions === true || (versions !== undefined && is(versions));
      const selection = runner.select(run);
      const given = selection.preloads ?? [];
      for (const it of given)
        if (/[./]/.test(it.text ?? '')) context.refer(it, { by: command.by, bases: command.bases, usage: preloads });
      const tests = claimTests(run, selection, {
        kind: 'loads',
        role: 'test',
        how: 'either',
        takes,
        awaits: has(awaits),
        isAlone: runner.isolates,
        ...runner.loadsTests,
      });
      if (selection.compilerLacks)
        context.claim(command.by, tests, { kind: 'parses', limits: selection.compilerLacks, compiles: true });
      const preloaded = [...valuesOf(args, /^(-r|--require(-module)?)$/), ...given].map(({ text }) => text ?? '');
      claimHooks(run, hooksIn(preloaded, command, context.tools), tests, has(runner.takesLoader));
    },
  };
}

/** `require('ts-node').register(…)` or `require('ts-node/register')`, in a set-up file of the project. */
const REGISTERS = /\brequire\(['"]ts-node(['"]\)\s*\.register\(|\/register)/;

/** The names of the compiler hooks among a runner's preloads, also where a file of the project sets up ts-node. */
export function hooksIn(preloads: string[], { program, bases: [base] }: Command, { files }: Toolbox): string[] {
  const hooks = preloads.flatMap((name) => {
    const path = ['', '.js'].map((end) => inFolder(base, name + end)).find((it) => files.has(it));
    const text = path === undefined ? '' : files.textOf(path);
    if (!REGISTERS.test(text)) return isCompilerHook(name) ? name : [];
    return /transpile-?only(?!: false)/i.test(text) ? 'ts-node/register/transpile-only' : 'ts-node/register';
  });
  return program === 'ts-mocha' ? [...hooks, 'ts-node/register/transpile-only'] : hooks;
}

/**
 * ts-node's hook can give way to a loader. Any other hook keeps the tests CommonJS, and if they are TypeScript, the
 * whole package.
 */
function claimHooks({ command, context }: Run, hooks: string[], tests: string[], takesLoader: boolean): void {
  const { by, pkg } = command;
  const [hook] = hooks;
  const typed = tests.filter(isTypeScript);
  if (hook === undefined) return;
  if (!hooks.some(isHook))
    return typed.length > 0 ? forbidForHook(hook, by, pkg, context) : context.claim(by, tests, UNDER_HOOK);
  const loader = loaderFor(command, context);
  context.claim(by, typed, takesLoader ? { ...UNDER_LOADER, loader } : UNDER_HOOK);
}

export const namedIn = (args: Arguments, option: RegExp): Named[] => valuesOf(args, option).map(named);
