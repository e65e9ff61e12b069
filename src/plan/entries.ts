// An ES entry point runs at another moment of the event loop than a CommonJS one. This keeps the entries that could
// tell the difference as CommonJS.
import type { Event } from '../model/facts/index.js';
import type { Module } from '../model/plan.js';
import { bodyOf, isLoadedByTool, isOrphan, isPublic, isStarted, looksLikeTest } from '../model/queries.js';
import type { Decisions } from './decisions.js';
import { FLAG } from './effects/channels.js';
import type { Effects } from './effects/index.js';

const QUEUES = FLAG.tick | FLAG.promise;

const queuesTick = (event: Event): boolean => event.kind === 'write' && event.channel === 'tick';

/** Nothing loads the module, so it is probably run as `node file.js`. */
const isEntry = (module: Module): boolean =>
  isOrphan(module) && (isStarted(module) || !looksLikeTest(module)) && !isPublic(module) && !isLoadedByTool(module);

/** A test for leaks, `gc(); setImmediate(() => assert(wasFinalized))`, depends on the phase in which it began. */
const countsLoopTurns = ({ facts: { freeNames, globalProperties } }: Module): boolean =>
  (freeNames.includes('gc') || globalProperties.includes('gc')) && freeNames.includes('setImmediate');

export function keepOrderedEntries(decisions: Decisions, effects: Effects): void {
  const hasTicks = decisions.live.some(({ facts }) =>
    facts.effects.units.some(({ events }) => events.some(queuesTick)),
  );
  for (const module of decisions.converted()) {
    if (isStarted(module) && countsLoopTurns(module)) decisions.stepDown(module, 'loop-phase');
    // At the top of an ES module, promise callbacks run before `nextTick` callbacks. In CommonJS they run after.
    else if (hasTicks && isEntry(module) && (effects.ofProgram(module).writes & QUEUES) === QUEUES)
      decisions.stepDown(module, 'tick-order', { at: bodyOf(module).find(queuesTick)?.at });
  }
}
