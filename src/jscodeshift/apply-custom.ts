// Calls a user's jscodeshift transform on each file, and collects the results in memory.
import type Jscodeshift from 'jscodeshift';
import type { API } from 'jscodeshift';
import { listed } from '../apply/failure.js';
import { EsmshiftError } from '../model/errors.js';
import { lazily } from '../support/lazily.js';
import type { MigrateOptions } from '../model/options.js';
import type { DiskFiles } from '../project/disk.js';
import type { FileChange } from '../model/changes.js';
import { ChangeDraft } from '../rewrite/draft.js';
import { summaryOf, type CustomTransform } from './load-custom.js';
import { plainText, restoreLayout } from './plain-text.js';

const library = lazily<typeof Jscodeshift>('jscodeshift');

/** What a transform says through `api.report` and `api.stats`. */
class Remarks {
  private readonly reports: string[] = [];
  private readonly counts = new Map<string, number>();

  about(path: string): Pick<API, 'report' | 'stats'> {
    return {
      report: (message) => void this.reports.push(`on ${path}: ${message}`),
      stats: (name, quantity = 1) => void this.counts.set(name, (this.counts.get(name) ?? 0) + quantity),
    };
  }

  sentences(speaker: string): string[] {
    const counts = [...this.counts].map(([name, count]) => `${speaker} counts ${name}: ${count}`);
    return [...this.reports.map((report) => `${speaker} reports ${report}`), ...counts];
  }
}

/** Gives the change set of a transform. One failure fails the run, since half a codemod is worse than none. */
export async function applyCustomTransform(
  transform: CustomTransform,
  files: DiskFiles,
  sources: string[],
  onProgress: MigrateOptions['onProgress'],
): Promise<{ changes: FileChange[]; remarks: string[] }> {
  const [draft, remarks] = [new ChangeDraft(files, () => true), new Remarks()];
  const failures: string[] = [];
  for (const [index, path] of sources.entries()) {
    try {
      const text = await transformText(transform, files.absolute(path), files.textOf(path), remarks.about(path));
      draft.write(path, text, [transform.name]);
    } catch (error) {
      failures.push(`${path}: ${summaryOf(error)}`);
    }
    onProgress?.({ step: 'Transforming', done: index + 1, total: sources.length });
  }
  if (failures.length > 0) throw failedOn(transform, failures);
  return { changes: draft.changes(), remarks: remarks.sentences(transform.name) };
}

async function transformText(
  { run, parser, options }: CustomTransform,
  path: string,
  text: string,
  listeners: Pick<API, 'report' | 'stats'>,
): Promise<string> {
  const j = library().withParser(parser ?? parserFor(path));
  const source = plainText(text);
  const result = await run({ path, source }, { j, jscodeshift: j, ...listeners }, options);
  if (!result || result === source) return text;
  if (typeof result !== 'string') throw new Error('The transform must return a string or nothing. Call toSource().');
  return restoreLayout(text, result);
}

function parserFor(path: string): string {
  if (path.endsWith('.tsx')) return 'tsx';
  return /\.[cm]?ts$/.test(path) ? 'ts' : 'babel';
}

const failedOn = ({ name }: CustomTransform, failures: string[]): EsmshiftError =>
  new EsmshiftError(
    `Nothing was written, because ${name} failed on these files:\n${listed(failures)}\n` +
      'Fix the transform, or leave the files out with --ignore.',
  );
