// The `.esmshift/` folder, which holds one numbered journal file for each run.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import { lstat, removeFile } from './disk.js';
import { writing } from './failure.js';
import { type Journal, parseJournal } from './journal.js';

export const STORE = '.esmshift';
export const LAST_REPORT = 'last.report';
const ENTRY_NAME = /^(\d+)\.(journal|pending)$/;
const DRAFT = 'journal.tmp';

/** One run's journal on disk. */
export interface Entry {
  /** Its digits as the file name has them. Later runs have higher numbers. */
  number: string;
  /** `pending` while the project may be partly changed. */
  state: 'journal' | 'pending';
}

/**
 * The entries that an `InstallGuard` of this process keeps pending, as `<root> <number>`. They are no sign of an
 * interrupted run, so a later entry may follow them.
 */
export const ownPendingEntries = new Set<string>();

export const newRunId = (): string => randomBytes(4).toString('hex');

export const storePath = (root: string, name = ''): string => path.join(root, STORE, name);
const nameOf = ({ number, state }: Entry): string => `${number}.${state}`;

export function namesInStore(root: string): string[] {
  const stats = lstat(storePath(root));
  if (!stats) return [];
  if (!stats.isDirectory()) throw new EsmshiftError(`${STORE} must be a folder, not a file or a link. Move it away.`);
  return writing(STORE, () => fs.readdirSync(storePath(root)));
}

export function latestEntry(root: string): Entry | undefined {
  const entries = namesInStore(root).flatMap((name): Entry[] => {
    const [, number, state] = ENTRY_NAME.exec(name) ?? [];
    return number ? [{ number, state: state === 'pending' ? 'pending' : 'journal' }] : [];
  });
  return entries
    .slice()
    .sort((a, b) => Number(a.number) - Number(b.number))
    .at(-1);
}

/** The entry appears whole and flushed, or not at all. */
export function addPendingEntry(root: string, journal: Buffer): Entry {
  const number = String(Number(latestEntry(root)?.number ?? 0) + 1).padStart(6, '0');
  const entry: Entry = { number, state: 'pending' };
  writing(`the journal in ${STORE}`, () => {
    removeDraft(root);
    createDurably(storePath(root, DRAFT), journal);
    fs.renameSync(storePath(root, DRAFT), storePath(root, nameOf(entry)));
  });
  return entry;
}

/** Sets an entry's state, by renaming its file. */
export function setEntryState(root: string, entry: Entry, state: Entry['state']): Entry {
  const renamed = { ...entry, state };
  writing(STORE, () => fs.renameSync(storePath(root, nameOf(entry)), storePath(root, nameOf(renamed))));
  return renamed;
}

export function readEntry(root: string, entry: Entry): Journal {
  const [file, name] = [storePath(root, nameOf(entry)), `${STORE}/${nameOf(entry)}`];
  if (!lstat(file)?.isFile()) throw new EsmshiftError(`Cannot use the journal ${name}: it is not a regular file.`);
  return parseJournal(
    writing(name, () => fs.readFileSync(file)),
    name,
  );
}

export const removeEntry = (root: string, entry: Entry): void =>
  writing(STORE, () => removeFile(storePath(root, nameOf(entry))));

export const removeDraft = (root: string): void => removeFile(storePath(root, DRAFT));

/** Flushes the file to disk. Only its owner may read it, since a journal may hold copies of private files. */
function createDurably(file: string, bytes: Buffer): void {
  const descriptor = fs.openSync(file, 'wx', 0o600);
  try {
    fs.writeFileSync(descriptor, bytes);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
