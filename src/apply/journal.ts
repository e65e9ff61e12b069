// The journal's file format: how it is written, and how it is checked when it is read.
import { createHash } from 'node:crypto';
import { EsmshiftError } from '../model/errors.js';
import { objectionTo } from './writable-area.js';
import type { Contents } from './disk.js';
import { shown } from './failure.js';
import type { WriteSet } from './plan-writes.js';

// docs/safety.md defines this format, and every later release must read it. A change of meaning needs a new version.
const VERSION = 1;
const FIRST_LINE = /^esmshift-journal (\d+)(?: (\S+))?/;

/**
 * In place of a hash, for a file such as a lockfile that the package manager writes. `undo` overwrites any contents.
 */
export const ANY_CONTENTS = '*';

export interface JournalFile {
  path: string;
  /** Undefined where the run found no file. */
  before?: Contents;
  /** The SHA-256 of what the run wrote; undefined where it left no file. */
  afterHash?: string;
}

/**
 * The record from which `esmshift undo` restores a project, with no need for git.
 *
 * It is saved in `.esmshift/` before the first file changes, so even a killed run can be taken back. For each file it
 * holds the original bytes and a hash of the new ones. By that hash `undo` tells the run's own work from a later edit,
 * which it overwrites only with `--force`.
 */
export interface Journal {
  /** Part of the names of the run's temporary files. */
  id: string;
  /** The folders that the run creates, parents first. */
  folders: string[];
  files: JournalFile[];
  /** The folders in which a package manager has changed node_modules. */
  installs: string[];
}

interface StoredFile {
  path: string;
  before: { size: number; mode: number } | null;
  after: { sha256: string } | null;
}

/** The journal's second line, as JSON. The original bytes of the files follow it, in the same order. */
interface Index {
  id: string;
  folders: string[];
  files: StoredFile[];
  installs?: readonly string[];
}

export const sha256 = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

export function formatJournal(
  id: string,
  { writes, folders }: WriteSet,
  { installs = [], anyContents = false }: { installs?: readonly string[]; anyContents?: boolean } = {},
): Buffer {
  const files = writes.map(({ path, before, after }): StoredFile => ({
    path,
    before: before ? { size: before.bytes.length, mode: before.mode } : null,
    after: anyContents ? { sha256: ANY_CONTENTS } : after ? { sha256: sha256(after.bytes) } : null,
  }));
  const index = Buffer.from(
    `${JSON.stringify({ id, folders, files, ...(installs.length > 0 && { installs }) } satisfies Index)}\n`,
  );
  const body = [index, ...writes.flatMap(({ before }) => (before ? [before.bytes] : []))];
  const checksum = body.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
  return Buffer.concat([Buffer.from(`esmshift-journal ${VERSION} ${checksum}\n`), ...body]);
}

/** A journal is input like any other: it may be damaged, newer than this release, or written by anyone. */
export function parseJournal(bytes: Buffer, name: string): Journal {
  const refusal = (why: string): EsmshiftError => new EsmshiftError(`Cannot use the journal ${name}: ${why}.`);
  const [firstLine, body] = splitLine(bytes);
  const [, version, checksum] = FIRST_LINE.exec(firstLine) ?? [];
  if (Number(version) > VERSION) throw refusal(`its format is version ${version}, which needs a newer esmshift`);
  const journal = Number(version) === VERSION && checksum === sha256(body) ? readBody(body) : undefined;
  if (!journal) throw refusal('it is damaged. Restore it from a backup, or delete it to go on without it');
  for (const path of [
    ...journal.folders,
    ...journal.installs.filter(Boolean),
    ...journal.files.map((file) => file.path),
  ]) {
    const objection = objectionTo(path);
    if (objection) throw refusal(`it names ${shown(path)}, and ${objection}`);
  }
  return journal;
}

function readBody(body: Buffer): Journal | undefined {
  const [indexLine, originals] = splitLine(body);
  const index = parseIndex(indexLine);
  if (!index) return undefined;
  let offset = 0;
  const files = index.files.map(({ path, before, after }): JournalFile => {
    const bytes = originals.subarray(offset, (offset += before?.size ?? 0));
    return { path, before: before ? { bytes, mode: before.mode } : undefined, afterHash: after?.sha256 };
  });
  const isWhole = offset === originals.length && new Set(files.map((file) => file.path)).size === files.length;
  return isWhole ? { id: index.id, folders: index.folders, files, installs: [...(index.installs ?? [])] } : undefined;
}

function splitLine(bytes: Buffer): [line: string, rest: Buffer] {
  const end = bytes.indexOf('\n') + 1;
  return [bytes.toString('utf8', 0, end), bytes.subarray(end)];
}

function parseIndex(line: string): Index | undefined {
  try {
    const index = JSON.parse(line) as Index;
    const hasId = isString(index.id) && /^[0-9a-f]{1,32}$/.test(index.id);
    return hasId &&
      [index.folders, index.installs ?? []].every((it) => it.every(isString)) &&
      index.files.every(isStoredFile)
      ? index
      : undefined;
  } catch {
    return undefined;
  }
}

const isString = (value: unknown): boolean => typeof value === 'string';
const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

const isStoredFile = ({ path, before, after }: StoredFile): boolean =>
  isString(path) &&
  (before === null || (isCount(before.size) && isCount(before.mode) && before.mode <= 0o7777)) &&
  (after === null || isString(after.sha256));
