// Finds each comment such as `eslint-disable` or `@ts-expect-error` that a migration adds, so that the report names
// each file that got one.
import type { FileChange } from '../model/changes.js';
import type { Finding } from '../model/diagnostics/catalog.js';

const SUPPRESSION =
  /(?:\/\/|\/\*) *((?:eslint-disable|biome-ignore|@ts-(?:ignore|expect-error|nocheck)|prettier-ignore|jshint ignore:|tslint:disable).*?)\s*(?:\*\/|$)/gm;

const suppressionsIn = (bytes: Buffer | undefined): string[] =>
  [...(bytes?.toString().matchAll(SUPPRESSION) ?? [])].map(([, words = '']) => words);

export function addedSuppressions(changes: readonly FileChange[]): Finding[] {
  // A change that no transform made is a mere rename, or a rebuilt bundle.
  const sources = changes.filter(({ newPath, transforms }) => /\.[cm]?[jt]sx?$/.test(newPath) && transforms.length > 0);
  // Statements such as `dotenv.config()` may move to a new file with their comments, which are then not new.
  const everyOld = new Set(sources.flatMap(({ before }) => suppressionsIn(before)));
  return sources.flatMap(({ path: file, before, after }) => {
    const [old, now] = [suppressionsIn(before), suppressionsIn(after)];
    const countIn = (all: string[], words: string): number => all.filter((it) => it === words).length;
    const isNew = (words: string): boolean =>
      countIn(now, words) > countIn(old, words) && (before !== undefined || !everyOld.has(words));
    return [...new Set(now)]
      .filter(isNew)
      .map((words): Finding => ({ code: 'suppression-added', file, details: [words] }));
  });
}
