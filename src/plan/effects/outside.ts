import type { Dependencies } from '../../dependencies/index.js';
import type { Event, Touch } from '../../model/facts/index.js';
import { packageNameOf } from '../../support/paths.js';
import { ENV_LOADERS } from '../../project/tools/records.js';
import type { Edge } from '../model.js';
import { MARK, NOTHING, marked, union, type Channels, type Footprint } from './channels.js';

const PURE_BUILTINS =
  /^(path|util|url|os|events|assert|buffer|querystring|string_decoder|stream|crypto|zlib|punycode|constants|tty|perf_hooks|module|async_hooks|diagnostics_channel)(\/|$)/;
/** Loading one of these prints a warning, patches others, or fails in some builds of Node. */
export const NOISY_BUILTINS = /^(punycode|sys|domain|wasi|sqlite|inspector|trace_events|repl|sea|quic|_\w+)(\/|$)/;
const FS_READS = /^(read|exists|l?stat|access|realpath|opendir|createReadStream|constants)/;
const SEEN_BY_OTHERS = /^(env:|global:|order$|cwd$|prototypes$)/;

export const builtinName = (specifier: string): string => specifier.replace(/^node:/, '');

/** The channel of the state of whatever an edge leads to. */
export function stateOf({ target, load }: Edge): string {
  const name = target?.kind === 'builtin' ? builtinName(target.specifier) : packageNameOf(load.specifier ?? '');
  return `state:${target?.kind === 'project' || (target?.spelled && target.specifier.startsWith('.')) ? target.path : `/${name}`}`;
}

/** What builtins and dependencies are taken to do, since their code is not in the graph. */
export class Outside {
  private readonly channels: Channels;
  private readonly dependencies: Dependencies;
  private readonly readsEverything: Footprint;

  constructor(channels: Channels, dependencies: Dependencies) {
    this.channels = channels;
    this.dependencies = dependencies;
    const reads = ['env:*', 'global:*', 'cwd', 'prototypes', 'builtins'].reduce(
      (all, it) => all | channels.read(it).reads,
      0n,
    );
    this.readsEverything = { reads, writes: 0n };
  }

  load(edge: Edge): Footprint {
    const { target, load, from } = edge;
    if (target?.kind === 'builtin')
      return NOISY_BUILTINS.test(builtinName(target.specifier)) ? marked(MARK.timed) : NOTHING;
    if (target?.kind === 'project') return { reads: this.channels.bit('fs'), writes: 0n };
    if (target?.path?.endsWith('.json')) return target.specifier.startsWith('.') ? this.channels.read('fs') : NOTHING;
    // Only a package that is sure to be there may be loaded earlier than its author chose.
    const isCertain =
      target?.kind === 'outside' && from.pkg.manifest.dependencies?.[packageNameOf(target.specifier)] !== undefined;
    let footprint = union(this.readsEverything, isCertain ? NOTHING : marked(MARK.timed));
    const isForEffect = load.site?.bare !== undefined || (load.kind === 'import' && load.clause?.bindings.length === 0);
    if (isForEffect || !target) footprint = this.writes(footprint, ['env:*', 'global:*', 'order']);
    return this.writes(
      footprint,
      this.writesOf(target?.path, (units) => units.slice(0, 1)),
    );
  }

  touch(edge: Edge, touch: Touch): Footprint {
    const { channels } = this;
    const { action, ownArgument, callback } = touch;
    const state = stateOf(edge);
    const isBuiltin = edge.target?.kind === 'builtin';
    if (action === 'write') return this.writes(NOTHING, isBuiltin && touch.assigns ? [state, 'builtins'] : [state]);
    const read = channels.read(state);
    if (action === 'read' || edge.target?.kind === 'project')
      return action === 'command' ? channels.write(state) : read;
    if (isBuiltin) return union(read, this.builtinCall(builtinName(edge.target?.specifier ?? ''), touch));
    const call = union(read, marked(callback === undefined ? MARK.timed : MARK.timed | MARK.callback));
    const loadsEnv = ENV_LOADERS.test(edge.load.specifier ?? '');
    if (action === 'call' || ownArgument) return loadsEnv ? this.writes(call, ['env:*']) : call;
    const probed = this.writesOf(edge.target?.path, (units) => units);
    return this.writes(call, [state, 'order', ...probed, ...(loadsEnv ? ['env:*'] : [])]);
  }

  private builtinCall(name: string, { names, action, callback }: Touch): Footprint {
    const { channels } = this;
    const method = names.at(-1) ?? '';
    if (name === 'path')
      return method === 'resolve' || method === 'relative' ? { ...channels.read('cwd'), writes: 0n } : NOTHING;
    if (name === 'process' && method === 'chdir') return channels.write('cwd');
    if (PURE_BUILTINS.test(name)) return name.startsWith('assert') ? marked(MARK.timed) : NOTHING;
    const call = union(
      channels.read('cwd'),
      marked(callback === undefined && method.endsWith('Sync') ? MARK.timed : MARK.timed | MARK.callback),
    );
    if (name.startsWith('fs')) return union(call, FS_READS.test(method) ? channels.read('fs') : channels.write('fs'));
    return this.writes(call, name === 'child_process' ? ['fs', 'order'] : action === 'command' ? ['order'] : []);
  }

  private writes(footprint: Footprint, channels: string[]): Footprint {
    return channels.reduce((all, channel) => union(all, this.channels.write(channel)), footprint);
  }

  private writesOf(file: string | undefined, pick: (units: { events: Event[] }[]) => { events: Event[] }[]): string[] {
    const units = (file && this.dependencies.probe(file)?.effects.units) || [];
    const events = pick(units).flatMap((unit) => unit.events);
    const written = events.flatMap((event) =>
      event.kind === 'write' && SEEN_BY_OTHERS.test(event.channel) ? event.channel : [],
    );
    // A global that no project file writes has no bit of its own for readers to test.
    return written.map((it) => (it.startsWith('env:') ? 'env:*' : it.startsWith('global:') ? 'global:*' : it));
  }
}
