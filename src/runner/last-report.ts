// The report of the latest run, kept beside its journal for `--last`.
import fs from 'node:fs';
import { withLock } from '../apply/lock.js';
import { LAST_REPORT, storePath } from '../apply/store.js';
import type { FileChange } from '../model/changes.js';
import { EsmshiftError } from '../model/errors.js';
import type { Outcome } from '../report/outcome.js';
import type { Report } from '../report/types.js';
import { isObject, strictJson } from '../support/json-values.js';
import { decode } from '../text/encoding.js';

type StoredChange = Omit<FileChange, 'before' | 'after'> & { before: string | undefined; after: string };

interface Stored {
  version: 1;
  report: Report;
  changes: StoredChange[];
  /** The texts, before the run, of the unchanged files that a diagnostic names. */
  texts: Record<string, string | undefined>;
}

const toStored = (change: FileChange): StoredChange => ({
  ...change,
  before: change.before?.toString('base64'),
  after: change.after.toString('base64'),
});

export async function keepReport({ root, report, changes, originalText }: Outcome): Promise<void> {
  const changed = new Set(changes.map(({ path }) => path));
  const named = report.diagnostics.map(({ file }) => file).filter((file) => !changed.has(file));
  const texts = Object.fromEntries(named.map((file) => [file, originalText(file)]));
  const head: Omit<Stored, 'changes'> = { version: 1, report, texts };
  await withLock(root, () => {
    fs.rmSync(storePath(root, LAST_REPORT), { force: true });
    const file = fs.openSync(storePath(root, LAST_REPORT), 'wx', 0o600);
    try {
      // One change at a time: as one string, the JSON of a large project takes more memory than its migration did.
      fs.writeFileSync(file, `${JSON.stringify(head).slice(0, -1)},"changes":[`);
      for (const [index, change] of changes.entries())
        fs.writeFileSync(file, (index > 0 ? ',' : '') + JSON.stringify(toStored(change)));
      fs.writeFileSync(file, ']}');
    } finally {
      fs.closeSync(file);
    }
  });
}

export function lastOutcome(root: string): Outcome {
  const file = storePath(root, LAST_REPORT);
  const parsed = fs.existsSync(file) ? strictJson(fs.readFileSync(file, 'utf8')) : undefined;
  if (!isObject(parsed) || parsed.version !== 1)
    throw new EsmshiftError('This project has no report of an earlier run.');
  const { report, texts, changes: stored } = parsed as unknown as Stored;
  const changes = stored.map((it) => ({
    ...it,
    before: it.before === undefined ? undefined : Buffer.from(it.before, 'base64'),
    after: Buffer.from(it.after, 'base64'),
  }));
  const originalText = (path: string): string | undefined => {
    const before = changes.find((it) => it.path === path)?.before;
    return before ? decode(before).text : texts[path];
  };
  return { root, report, changes, originalText };
}
