// Chooses what runs a package's TypeScript without a build once that is ES modules: tsx, or ts-node's loader.
import type { Package } from '../../model/package.js';
import type { Module } from '../../model/plan.js';
import { isWithin } from '../../project/node-version.js';
import { pathsUnder } from '../../support/collections.js';
import { inFolder } from '../../support/paths.js';
import { becomesNative, commandsIn } from '../members.js';
import type { Command, EditContext, Toolbox } from '../types.js';

/** Whether a specifier is ts-node's require hook: `ts-node/register`, or a variant such as `…/transpile-only`. */
export const isHook = (name: string | undefined): name is string => /^ts-node\/register/.test(name ?? '');

/** From 3.13, tsx can be given to `--import`. */
export const hasTsx = ({ installed }: Toolbox, pkg: Package): boolean =>
  installed.isDeclared('tsx', pkg) && installed.satisfies('tsx', '>=3.13', pkg);

type Planned = Pick<EditContext, 'plan' | 'tools'>;

/**
 * How a package's TypeScript runs without a build after the migration. ts-node's command and `-r ts-node/register` work
 * by hooking `require`, which never sees an ES module. So they are replaced by tsx if the package has it, or else by
 * ts-node's ES module loader (`--loader=ts-node/esm`). Scripts, Mocha's settings, nodemon and others must all make the
 * same choice, so it is made here, for the whole package.
 */
export interface Runtime {
  /** The package depends on tsx, and does not use `emitDecoratorMetadata`, which tsx ignores. */
  usesTsx: boolean;
  /** Some TypeScript stays CommonJS. ts-node's loader does not compile that, so its require hook stays too. */
  keepsHook: boolean;
  /** ts-node is older than 10.8, so its loader fails on Node 18.6 and later. The project gets a stand-in. */
  isOld: boolean;
  /** Node's flags that keep the loader from printing a warning at each start. */
  quiet: string[];
}

/** Undefined if none of the package's TypeScript for Node becomes an ES module, so that its commands can stay. */
export function runtimeOf(context: Planned, pkg: Package): Runtime | undefined {
  return typedIn(context, pkg).some(becomesNative) ? esmRuntimeOf(context, pkg) : undefined;
}

const typedIn = ({ plan }: Planned, { folder }: Package): Module[] =>
  pathsUnder(plan.graph.sources, folder)
    .flatMap((path) => plan.modules.get(path) ?? [])
    .filter((it) => it.typed && !it.declaration && it.host.node);

/** The same, for a caller that knows that a runtime is needed. */
export function esmRuntimeOf(context: Planned, pkg: Package): Runtime {
  const { plan, tools } = context;
  const typed = typedIn(context, pkg);
  const hasMetadata = typed.some(({ config }) => config?.options.emitDecoratorMetadata);
  const range = plan.packages.get(pkg)?.node.range;
  return {
    usesTsx: !hasMetadata && hasTsx(tools, pkg),
    keepsHook: typed.some(({ format }) => format === 'commonjs'),
    isOld: !tools.installed.satisfies('ts-node', '>=10.8', pkg),
    // Node has `--disable-warning` from these versions. DEP0180 comes from ts-node's own use of `fs.Stats`.
    quiet: isWithin(range, '^20.11.0 || >=21.3.0')
      ? ['--disable-warning=ExperimentalWarning', '--disable-warning=DEP0180']
      : ['--no-warnings'],
  };
}

/** The file name of the stand-in loader for ts-node before 10.8. */
export const ownLoaderOf = (isTranspileOnly: boolean): string => `ts-node.loader${isTranspileOnly ? '.quick' : ''}.mjs`;

export const loaderName = ({ isOld }: Runtime, isTranspileOnly: boolean): string =>
  isOld ? `./${ownLoaderOf(isTranspileOnly)}` : `ts-node/esm${isTranspileOnly ? '/transpile-only' : ''}`;

/** The flags for Node. Each is one word, because Mocha would take the `NAME` of `--loader NAME` for a test file. */
export const flagsOf = (runtime: Runtime, isTranspileOnly: boolean): string[] =>
  runtime.usesTsx ? ['--import=tsx'] : [...runtime.quiet, `--loader=${loaderName(runtime, isTranspileOnly)}`];

/** Matches a command or a file that already runs TypeScript as ES modules. */
export const HAS_LOADER = /ts-node(\/esm|\.loader)|(?<![.\w,{|])tsx\b/;

/**
 * Whether ts-node starts the application itself, and not just its tests or tools: in a script such as `start` or `dev`,
 * or in a command outside package.json.
 */
export function runsThroughTsNode(tools: Toolbox, pkg: Package): boolean {
  const { files } = tools;
  const isStart = ({ by }: Command): boolean => by.file !== pkg.path || /^(start|dev|serve|watch)/.test(by.scope ?? '');
  const usesIt = ({ program, args, bases }: Command): boolean =>
    /^(ts-node|tsnd)/.test(program) ||
    args.some(({ text }) => (program === 'nodemon' && text.endsWith('.ts')) || isHook(text)) ||
    (program === 'node' && files.read(inFolder(bases[0], args[0]?.text ?? ''))?.includes('ts-node/register') === true);
  return commandsIn(tools, pkg).some((it) => isStart(it) && usesIt(it));
}
