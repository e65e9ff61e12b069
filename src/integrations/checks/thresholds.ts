// Finds the coverage thresholds that a run has missed, and lowers them where they are set.
import type { FileEdit } from '../../model/changes.js';
import { groupBy } from '../../support/collections.js';
import { isUnder } from '../../support/paths.js';
import type { Toolbox } from '../types.js';

const METRICS = ['statements', 'branches', 'functions', 'lines'];
/**
 * `Coverage for lines (85.7%) does not meet global threshold (90%)`, from c8, nyc or Vitest, for all files or for one.
 */
const MISSED = /Coverage for (\w+) \(([\d.]+)%\) does not meet [^(]*threshold \(([\d.]+)%\)/g;
const SETTINGS = /^(package\.json|\.(nyc|c8)rc[\w.]*|(nyc|c8)[\w.-]*\.json|vitest\.[\w.-]*[jt]s)$/;

export interface Missed {
  metric: string;
  threshold: number;
  /** In percent. Where the threshold holds for each file, that of the worst file. */
  reached: number;
}

export function missedThresholds(output: string): Missed[] {
  const all = [...output.matchAll(MISSED)].map(([, metric = '', reached, threshold]) => ({
    metric,
    reached: Number(reached),
    threshold: Number(threshold),
  }));
  return [...groupBy(all, ({ metric, threshold }) => `${metric} ${threshold}`).values()].flatMap((same) =>
    same.sort((a, b) => a.reached - b.reached).slice(0, 1),
  );
}

/** Writes c8's `--100` as the four thresholds that it stands for, so that each can be lowered alone. */
export const withThresholdsSpelledOut = (text: string): string =>
  text.replace(/(?<=\bc8 (?:-\S+ )*)--100\b/g, ['--check-coverage', ...METRICS.map((it) => `--${it} 100`)].join(' '));

/** Lowers `--lines 90` in a script, or `"lines": 90` in settings, in the nearest file that has it. */
export function thresholdEdits(
  tools: Toolbox,
  folder: string,
  { metric, threshold, reached }: Missed,
  textOf: (path: string) => string,
): FileEdit[] {
  const pattern = new RegExp(`(?<=(?:--${metric}[ =]|\\b${metric}['"]?: *))${threshold}(?![\\d.])`, 'g');
  const pkg = tools.packages.around(folder);
  const own = tools.filesNamed(SETTINGS).filter((file) => isUnder(tools.packages.of(file).folder, pkg.path));
  const edits = own
    .sort((a, b) => b.split('/').length - a.split('/').length)
    .map((file) =>
      [...textOf(file).matchAll(pattern)].map(({ index, 0: old }) => ({
        file,
        start: index,
        end: index + old.length,
        text: String(Math.floor(reached)),
      })),
    );
  return edits.find((it) => it.length > 0) ?? [];
}

/** The `All files` row of Istanbul's table, in words: `90% of statements, 75% of branches, …`. */
export function coverageIn(output: string): string | undefined {
  const figures = /^All files\s*((?:\|\s*[\d.]+\s*){4})\|/m.exec(output)?.[1]?.match(/[\d.]+/g);
  return figures?.map((it, index) => `${it}% of ${METRICS[index]}`).join(', ');
}
