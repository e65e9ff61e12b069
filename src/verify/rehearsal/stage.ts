// What the rehearsals share: a fenced run, put as facts that must hold after the migration too.
import path from 'node:path';
import type { Package } from '../../model/package.js';
import type { Plan } from '../../model/plan.js';
import { hasRole, isEager } from '../../model/queries.js';
import { type FencedRun, runFenced } from '../../run/fence.js';
import type { Runner, Start } from '../../run/runner.js';
import type { Observation, Probe, Side } from '../types.js';
import { withPlainExtensions } from '../../support/paths.js';

export interface Stage {
  side: Side;
  plan: Plan;
  runner: Runner;
  pkg: Package;
  isLibrary: boolean;
}

/** The errors that come of the format, where any other may just be a setting that is missing here. */
const TELLING_ERROR = /^(ERR_|MODULE_NOT_FOUND|(Reference|Syntax|Type)Error)/;

function endingOf({ events, error, exitCode }: FencedRun): string {
  const denied = events.find((it) => !/^(write|listen|connect|keep running)$/.test(it));
  if (error !== undefined && !denied) return `throws${TELLING_ERROR.test(error) ? ` ${error}` : ''}`;
  if (events.includes('listen')) return 'listens';
  if (denied) return `tries to ${denied}`;
  // The connection never answers, which leaves a top-level `await` unsettled where a promise was just forgotten.
  if (events.includes('connect')) return 'connects';
  return events.includes('keep running') || exitCode === null ? 'keeps running' : `exits with ${exitCode}`;
}

/** The source behind a file that was loaded, by its name before the migration. */
export function sourceOf({ plan, side }: Stage, file: string): string {
  const relative = side.project.files.relative(file);
  const source = side.project.outputs.sourceOf(relative) ?? relative;
  return plan.modules.has(source) ? source : withPlainExtensions(source);
}

/** A file that another imports is loaded with that one. A config or a hook may no longer be needed. */
function isLoadedByName({ plan }: Stage, source: string): boolean {
  const module = plan.modules.get(source);
  return (
    module !== undefined && !module.importers.some(isEager) && !hasRole(module, 'config') && !module.facts.traits.hook
  );
}

export interface Rehearsal extends Start {
  key: string;
  label: string;
  args: string[];
  /** Absolute. */
  entry?: string | undefined;
  /** More facts, from what it printed. */
  read?(output: string): string[];
}

export function fencedProbe(stage: Stage, { key, label, args, entry, read, ...start }: Rehearsal): Probe {
  return {
    key: `${stage.pkg.folder} ${key}`,
    label,
    role: 'rehearsal',
    entries: entry === undefined ? [] : [sourceOf(stage, entry)],
    async run(): Promise<Observation> {
      const started = performance.now();
      const run = await runFenced(stage.runner, args, { folder: stage.pkg.folder, ...start });
      const inProject = run.loaded.filter((it) => it.startsWith(stage.runner.root + path.sep));
      const sources = [...new Set(inProject.map((it) => sourceOf(stage, it)))];
      const [ending, printed] = [endingOf(run), run.output.trim() !== ''];
      const hasThrown = ending.startsWith('throws');
      const facts = [
        ending,
        // Up to a crash, ES modules have run other code than CommonJS had.
        ...(hasThrown ? [] : sources.filter((it) => isLoadedByName(stage, it)).map((it) => `loads ${it}`)),
        ...(printed && !hasThrown ? (read?.(run.output) ?? ['prints anything']) : []),
      ];
      const isBlind = hasThrown && (sources.length <= 1 || /ACCESS_DENIED|NOT_FOUND/.test(ending));
      return {
        problems: [],
        passed: [],
        succeeded: !hasThrown,
        output: run.output,
        milliseconds: performance.now() - started,
        ending,
        facts,
        isBlind,
      };
    },
  };
}
