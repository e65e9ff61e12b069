import { MARK } from './effects/channels.js';
import { bodyOf, type Effects } from './effects/index.js';
import { looksLikeTest } from './exposure.js';
import type { Graph } from './graph.js';
import { isOrphan } from './mentions.js';
import { isBundledRequire, isRequired, targetsOf, usesOf, type Edge, type Module } from './model.js';

/** Whether `require` can still get what it needs once the target is an ES module. */
function canRequire(edge: Edge, target: Module): boolean {
  const { requireEsm } = edge.from.host;
  if (isBundledRequire(edge) || isRefused(edge)) return !isRefused(edge);
  if (requireEsm === 'value') return target.host.stringExports || !target.shape?.requireValue;
  const onlyNames =
    edge.to &&
    usesOf(edge).every(
      (use) => !use.called && !use.shared && !use.escapes && !use.forwarded && use.writes.length === 0,
    );
  return requireEsm === 'namespace' && onlyNames === true && !target.shape?.hasDefault;
}

const isRefused = ({ from, load }: Edge): boolean =>
  from.format === 'commonjs' && from.host.refusesEsmImports === true && load.clause !== undefined && !from.declaration;

/** Keeps as CommonJS whatever is required where `require` cannot load an ES module. */
export function holdRequiredModules(graph: Graph): void {
  const pending = [...graph.live()];
  for (let module = pending.pop(); module; module = pending.pop()) {
    for (const edge of module.edges.filter((it) => isRequired(it) || isRefused(it))) {
      for (const target of targetsOf(edge)) {
        if (!edge.to && module.host.requireEsm !== 'value' && target.exposure.pinned === 'forwarder') {
          target.exposure.pinned = 'file';
          graph.moves++;
        }
        if (target.format === 'commonjs' || canRequire(edge, target)) continue;
        const host = module.host.jest ? 'Jest' : module.host.node ? 'this version of Node or TypeScript' : 'a bundler';
        if (
          graph.stepDown(target, 'required-as-commonjs', {
            details: [module.path, host],
            cause: module.cause ?? edge.cause,
          })
        )
          pending.push(target);
      }
    }
  }
}

/** At the top of a module, promise callbacks run before `nextTick` callbacks; at the top of CommonJS they run after. */
export function holdOrderedEntries(graph: Graph, effects: Effects): void {
  for (const module of graph.converted()) {
    const { freeNames, globalProperties } = module.facts;
    const forcesCollection = [...freeNames, ...globalProperties].includes('gc') && freeNames.includes('setImmediate');
    if (forcesCollection && module.exposure.started) graph.stepDown(module, 'loop-phase');
  }
  const queuesTick = (module: Module): boolean =>
    module.facts.effects.units.some(({ events }) => events.some((it) => it.kind === 'write' && it.channel === 'tick'));
  const QUEUES = MARK.tick | MARK.promise;
  for (const entry of [...graph.live()].some(queuesTick) ? graph.converted() : []) {
    if (
      !isOrphan(entry) ||
      (looksLikeTest(entry) && !entry.exposure.started) ||
      entry.exposure.public ||
      entry.exposure.loaded
    )
      continue;
    const at = bodyOf(entry).find((it) => it.kind === 'write' && it.channel === 'tick')?.at;
    if ((effects.ofProgram(entry).writes & QUEUES) === QUEUES) graph.stepDown(entry, 'tick-order', { at });
  }
}
