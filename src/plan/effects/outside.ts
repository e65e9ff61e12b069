import { builtinName, NOISY_BUILTINS } from '../../model/builtins.js';
import type { LibraryTraits } from '../../model/claims.js';
import type { Channel, Touch } from '../../model/facts/index.js';
import type { Edge, Module } from '../../model/plan.js';
import { stateOf } from '../../model/queries.js';
import { isRelative, packageNameOf } from '../../support/paths.js';
import { type Channels, type Footprint, FLAG, writing, NOTHING, union } from './channels.js';

/** Builtins whose calls are taken to have no effect on other code. `builtinCall` has the exceptions. */
const PURE_BUILTINS =
  /^(path|util|url|os|events|assert|buffer|querystring|string_decoder|stream|crypto|zlib|punycode|constants|tty|perf_hooks|module|async_hooks|diagnostics_channel)(\/|$)/;
/** Calls of builtins that use one known channel. */
const KNOWN_CALLS = new Map<string, ['read' | 'write', Channel]>([
  ['process.chdir', ['write', 'cwd']],
  ['process.loadEnvFile', ['write', 'env:*']],
  // A loader hook affects every module that loads later. So does a changed prototype, whose channel it borrows.
  ['module.register', ['write', 'prototypes']],
  ['module.registerHooks', ['write', 'prototypes']],
  ['os.homedir', ['read', 'system:folders']],
  ['os.tmpdir', ['read', 'system:folders']],
]);
/** The members of `fs` that only read. Any other is taken to write. */
const FS_READS = /^(read|exists|l?stat|access|realpath|opendir|createReadStream|constants)/;

/** The packages of which a file may ask whether they have loaded: `require.cache[require.resolve('heavy')]`. */
const checkedInCacheBy = ({ facts, edges }: Module): string[] =>
  facts.leftovers.bridge || facts.globals.some(({ kind }) => kind === 'require')
    ? edges.filter(({ load }) => load.kind === 'resolve').map(stateOf)
    : [];

/** Any call of dotenv may fill `process.env`, and any call of a tracer such as dd-trace may patch builtins. */
const writtenByAnyCall = ({ fillsEnv, instruments }: LibraryTraits): string[] => [
  ...(fillsEnv ? ['env:*'] : []),
  ...(instruments ? ['builtins'] : []),
];

/** Loading dotenv reads nothing. That no longer holds once the load becomes `import 'dotenv/config'`. */
const loadsAlike = ({ outside }: Edge): boolean => outside?.traits.readsNothingAtLoad === true && !outside.setupImport;

/** What builtins and dependencies are taken to do, since their code is not in the graph. */
export class OutsideEffects {
  private readonly channels: Channels;
  private readonly readsEverything: Footprint;

  private readonly checkedInCache: ReadonlySet<string>;

  constructor(channels: Channels, modules: readonly Module[]) {
    this.channels = channels;
    this.checkedInCache = new Set(modules.flatMap(checkedInCacheBy));
    const reads = ['env:*', 'global:*', 'cwd', 'prototypes', 'builtins'].reduce(
      (all, it) => all | channels.read(it).reads,
      0n,
    );
    this.readsEverything = { reads, writes: 0n };
  }

  /** What loading a builtin, a JSON file or a package does. */
  load(edge: Edge): Footprint {
    const { target } = edge;
    if (!target && !isUnknownCode(edge)) return this.channels.read('fs');
    if (target?.kind === 'builtin')
      return NOISY_BUILTINS.test(builtinName(target.specifier)) ? writing(FLAG.timed) : NOTHING;
    if (target?.kind === 'project') return { reads: this.channels.bit('fs'), writes: 0n };
    if (target?.path?.endsWith('.json')) return target.specifier.startsWith('.') ? this.channels.read('fs') : NOTHING;
    return this.loadPackage(edge);
  }

  /** A package may read the environment, globals and the like as it loads. It writes what a scan of its code found. */
  private loadPackage(edge: Edge): Footprint {
    const { target, from, outside } = edge;
    // Only a package in `dependencies` is sure to be installed, and so may load earlier than its author chose.
    const isCertain =
      target?.kind === 'outside' && from.pkg.manifest.dependencies?.[packageNameOf(target.specifier)] !== undefined;
    const footprint = union(
      loadsAlike(edge) ? NOTHING : this.readsEverything,
      isCertain && !this.checkedInCache.has(stateOf(edge)) ? NOTHING : writing(FLAG.timed),
    );
    const assumed = isUnknownCode(edge) ? ['env:*', 'global:*', 'order'] : [];
    return this.writes(footprint, [
      ...assumed,
      ...(outside?.traits.instruments ? ['builtins'] : []),
      ...(outside?.writes('loading') ?? []),
    ]);
  }

  /** What a use of a builtin, a JSON file or a package does. */
  touch(edge: Edge, touch: Touch): Footprint {
    const { channels } = this;
    const { action } = touch;
    const state = stateOf(edge);
    const builtin = edge.target?.kind === 'builtin' ? builtinName(edge.target.specifier) : undefined;
    if (action === 'write') return this.writes(NOTHING, builtin && touch.assigns ? [state, 'builtins'] : [state]);
    const read = channels.read(state);
    if (action === 'read' || edge.target?.kind === 'project')
      return action === 'command' ? channels.write(state) : read;
    return union(read, builtin ? this.builtinCall(builtin, touch) : this.packageCall(edge, touch));
  }

  private packageCall(edge: Edge, { action, ownArgument, callback, isUnary, names: [name = ''] }: Touch): Footprint {
    const { traits = {}, writes } = edge.outside ?? {};
    // `mongoose.model('User')` needs an earlier `mongoose.model('User', schema)`.
    if (traits.registers?.test(name))
      return isUnary ? { reads: FLAG.registers, writes: FLAG.timed } : writing(FLAG.registers);
    // `express.Router()` and `new mongoose.Schema()` only make a value.
    if (traits.defines?.test(name)) return NOTHING;
    const call = writing(callback === undefined ? FLAG.timed : FLAG.timed | FLAG.callback);
    const env = writtenByAnyCall(traits);
    // `const app = express()` is made for its result, and `inherits(Child, Base)` for its argument. A statement such as
    // `mongoose.connect(url);` is made for its effect, and may do all that the package can.
    if (action === 'call' || ownArgument) return this.writes(call, env);
    return this.writes(call, [stateOf(edge), 'order', ...(writes?.('ever') ?? []), ...env]);
  }

  private builtinCall(name: string, { names, action, callback }: Touch): Footprint {
    const { channels } = this;
    const method = names.at(-1) ?? '';
    if (name === 'path')
      return method === 'resolve' || method === 'relative' ? { ...channels.read('cwd'), writes: 0n } : NOTHING;
    const known = KNOWN_CALLS.get(`${name}.${method}`);
    if (known) return channels[known[0]](known[1]);
    if (PURE_BUILTINS.test(name)) return name.startsWith('assert') ? writing(FLAG.timed | FLAG.checks) : NOTHING;
    return this.systemCall(name, method, action === 'command', callback !== undefined || !method.endsWith('Sync'));
  }

  /** A call of a builtin that reaches outside the process, such as `fs`, `net` or `child_process`. */
  private systemCall(name: string, method: string, isCommand: boolean, callsBack: boolean): Footprint {
    const { channels } = this;
    const call = union(channels.read('cwd'), writing(callsBack ? FLAG.timed | FLAG.callback : FLAG.timed));
    if (name.startsWith('fs')) return union(call, FS_READS.test(method) ? channels.read('fs') : channels.write('fs'));
    if (name === 'child_process') return this.writes(union(call, channels.read('env:*')), ['fs', 'order']);
    return this.writes(call, isCommand ? ['order'] : []);
  }

  private writes(footprint: Footprint, channels: string[]): Footprint {
    return channels.reduce((all, channel) => union(all, this.channels.write(channel)), footprint);
  }
}

/**
 * Code that may do anything as it loads: a package that is loaded only for its effects, as in `require('newrelic');`,
 * or a computed name that need not mean a file of the project.
 */
export const isUnknownCode = (edge: Edge): boolean =>
  edge.target
    ? edge.target.kind !== 'builtin' && !edge.target.path?.endsWith('.json') && isForEffect(edge)
    : !(isRelative(edge.load.prefix ?? '') && edge.candidates.length > 0);

const isForEffect = ({ load }: Edge): boolean =>
  load.site?.bare !== undefined || (load.kind === 'import' && load.clause?.bindings.length === 0);
