// What the rehearsals share: a run inside the fence, turned into facts that must still be true after the migration.
import path from 'node:path';
import type { Package } from '../../model/package.js';
import type { Plan } from '../../model/plan.js';
import { hasRole, isEager } from '../../model/queries.js';
import { type FencedRun, runFenced } from '../../run/fence.js';
import type { Runner, StartOptions } from '../../run/runner.js';
import type { Observation, Probe, Side } from '../types.js';
import { withPlainExtensions } from '../../support/paths.js';

/** The package that is rehearsed, on one side of the migration. */
export interface RehearsalContext {
  side: Side;
  plan: Plan;
  runner: Runner;
  pkg: Package;
  isLibrary: boolean;
}

/** Errors that a migration can cause, and that are compared by name. Any other may just mean a missing setting. */
const MODULE_SYSTEM_ERROR = /^(ERR_|MODULE_NOT_FOUND|(Reference|Syntax|Type)Error)/;

function endingOf({ events, error, exitCode }: FencedRun): string {
  const denied = events.find((it) => !/^(write|listen|connect|keep running)$/.test(it));
  if (error !== undefined && !denied) return `throws${MODULE_SYSTEM_ERROR.test(error) ? ` ${error}` : ''}`;
  if (events.includes('listen')) return 'listens';
  if (denied) return `tries to ${denied}`;
  // In the fence, a connection never answers. CommonJS then exits with 0, and a top-level `await` with 13.
  if (events.includes('connect')) return 'connects';
  return events.includes('keep running') || exitCode === null ? 'keeps running' : `exits with ${exitCode}`;
}

/** The source behind a file that was loaded, by its name before the migration. */
export function sourceOf({ plan, side }: RehearsalContext, file: string): string {
  const relative = side.project.files.relative(file);
  const source = side.project.outputs.sourceOf(relative) ?? relative;
  const plain = withPlainExtensions(source);
  // `bin/www` becomes `bin/www.cjs`.
  return [source, plain, source.replace(/\.cjs$/, '')].find((it) => plan.modules.has(it)) ?? plain;
}

/**
 * Whether a file is found at run time, as routes in a folder are, and so could be lost without an error. An imported
 * file loads with its importer, and a config or a require hook may no longer be needed.
 */
function isLoadedByName({ plan }: RehearsalContext, source: string): boolean {
  const module = plan.modules.get(source);
  return (
    module !== undefined && !module.importers.some(isEager) && !hasRole(module, 'config') && !module.facts.traits.hook
  );
}

export interface Rehearsal extends StartOptions {
  key: string;
  label: string;
  args: string[];
  /** The absolute path of the file that it starts. */
  entry?: string | undefined;
  /** Derives more facts from the output. */
  read?(output: string): string[];
}

export function fencedProbe(context: RehearsalContext, { key, label, args, entry, read, ...start }: Rehearsal): Probe {
  return {
    key: `${context.pkg.folder} ${key}`,
    label,
    role: 'rehearsal',
    entries: entry === undefined ? [] : [sourceOf(context, entry)],
    async run(): Promise<Observation> {
      const started = performance.now();
      const run = await runFenced(context.runner, args, { folder: context.pkg.folder, ...start });
      const inProject = run.loaded.filter((it) => it.startsWith(context.runner.root + path.sep));
      const sources = [...new Set(inProject.map((it) => sourceOf(context, it)))];
      const [ending, printed] = [endingOf(run), run.output.trim() !== ''];
      const hasThrown = ending.startsWith('throws');
      const facts = [
        ending,
        // After a crash the loaded files cannot be compared, since ES modules load in another order than CommonJS.
        ...(hasThrown ? [] : sources.filter((it) => isLoadedByName(context, it)).map((it) => `loads ${it}`)),
        ...(printed && !hasThrown ? (read?.(run.output) ?? ['prints anything']) : []),
      ];
      // It crashed in its first file, on the fence itself, or on a missing module such as output that is not built.
      const isIncomparable = hasThrown && (sources.length <= 1 || /ACCESS_DENIED|NOT_FOUND/.test(ending));
      return {
        problems: [],
        passed: [],
        succeeded: !hasThrown,
        output: run.output,
        milliseconds: performance.now() - started,
        ending,
        facts,
        isIncomparable,
      };
    },
  };
}
