// What runs a package's TypeScript in place once that is ES modules, which ts-node's require hook does not see.
import type { Package } from '../../model/package.js';
import type { Module } from '../../model/plan.js';
import { isWithin } from '../../project/node-version.js';
import { pathsUnder } from '../../support/collections.js';
import { inFolder } from '../../support/paths.js';
import { becomesNative, commandsIn } from '../members.js';
import type { Command, EditContext, Toolbox } from '../types.js';

export const isHook = (name: string | undefined): name is string => /^ts-node\/register/.test(name ?? '');

/** From 3.13, tsx can be given to `--import`. */
export const hasTsx = ({ installed }: Toolbox, pkg: Package): boolean =>
  installed.isDeclared('tsx', pkg) && installed.satisfies('tsx', '>=3.13', pkg);

type Planned = Pick<EditContext, 'plan' | 'tools'>;

export interface Runtime {
  /** tsx is there, and nothing needs decorator metadata, which it does not emit. */
  usesTsx: boolean;
  /** Some TypeScript stays CommonJS, and only the hook compiles that. */
  keepsHook: boolean;
  /** Its own loader fails on every Node since 18.6, which chains its hooks. */
  isOld: boolean;
  /** Node's flags that keep the loader from printing a warning at each start. */
  quiet: string[];
}

/** Undefined where the hook still does it all. */
export function runtimeOf(context: Planned, pkg: Package): Runtime | undefined {
  return typedIn(context, pkg).some(becomesNative) ? esmRuntimeOf(context, pkg) : undefined;
}

const typedIn = ({ plan }: Planned, { folder }: Package): Module[] =>
  pathsUnder(plan.graph.sources, folder)
    .flatMap((path) => plan.modules.get(path) ?? [])
    .filter((it) => it.typed && !it.declaration && it.host.node);

export function esmRuntimeOf(context: Planned, pkg: Package): Runtime {
  const { plan, tools } = context;
  const typed = typedIn(context, pkg);
  const hasMetadata = typed.some(({ config }) => config?.options.emitDecoratorMetadata);
  const range = plan.packages.get(pkg)?.node.range;
  return {
    usesTsx: !hasMetadata && hasTsx(tools, pkg),
    keepsHook: typed.some(({ format }) => format === 'commonjs'),
    isOld: !tools.installed.satisfies('ts-node', '>=10.8', pkg),
    // DEP0180 is ts-node's own use of `fs.Stats`.
    quiet: isWithin(range, '^20.11.0 || >=21.3.0')
      ? ['--disable-warning=ExperimentalWarning', '--disable-warning=DEP0180']
      : ['--no-warnings'],
  };
}

export const ownLoaderOf = (isTranspileOnly: boolean): string => `ts-node.loader${isTranspileOnly ? '.quick' : ''}.mjs`;

export const loaderName = ({ isOld }: Runtime, isTranspileOnly: boolean): string =>
  isOld ? `./${ownLoaderOf(isTranspileOnly)}` : `ts-node/esm${isTranspileOnly ? '/transpile-only' : ''}`;

/** The flags for Node. Mocha takes `--loader NAME` for a switch and a test file, so each is one word. */
export const flagsOf = (runtime: Runtime, isTranspileOnly: boolean): string[] =>
  runtime.usesTsx ? ['--import=tsx'] : [...runtime.quiet, `--loader=${loaderName(runtime, isTranspileOnly)}`];

/** The text of a command that already runs TypeScript as ES modules. */
export const HAS_LOADER = /ts-node(\/esm|\.loader)|tsx/;

/** Whether the application itself, and not just its tests or its tools, is started from its TypeScript. */
export function runsThroughTsNode(tools: Toolbox, pkg: Package): boolean {
  const { files } = tools;
  const isStart = ({ by }: Command): boolean => by.file !== pkg.path || /^(start|dev|serve|watch)/.test(by.scope ?? '');
  const usesIt = ({ program, args, bases }: Command): boolean =>
    /^(ts-node|tsnd)/.test(program) ||
    args.some(({ text }) => (program === 'nodemon' && text.endsWith('.ts')) || isHook(text)) ||
    (program === 'node' && files.read(inFolder(bases[0], args[0]?.text ?? ''))?.includes('ts-node/register') === true);
  return commandsIn(tools, pkg).some((it) => isStart(it) && usesIt(it));
}
