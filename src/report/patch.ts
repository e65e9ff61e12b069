// A run's changes as a diff: for `git apply`, for a terminal, and as hunks for the HTML report.
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import type * as Diff from 'diff';
import picocolors from 'picocolors';
import { lazily } from '../support/lazily.js';
import { isExecutableWhenNew } from '../support/file-mode.js';
import type { FileChange } from '../model/changes.js';
import { decode } from '../text/encoding.js';

const diff = lazily<typeof Diff>('diff');

export interface Hunk {
  /** From 1. For a side without lines, the line before the hunk. */
  oldStart: number;
  oldLines: number;
  newStart: number;
  newLines: number;
  /** Each starts with a space, `-`, `+`, or `\` for the note on a missing final newline. */
  lines: string[];
}

export interface PatchOptions {
  /** Write for a terminal, not for `git apply`. */
  color: boolean;
  /** The project's folder within its git repository, with a final slash. */
  prefix?: string;
}

const CONTEXT_LINES = 3;
/** Diffing is quadratic in the number of changed lines. Past this many, the whole file is one hunk. */
const MAX_CHANGED_LINES = 2000;
const NO_FINAL_NEWLINE = '\\ No newline at end of file';
const BASE85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const BINARY_LINE_BYTES = 52;
const EMPTY = Buffer.alloc(0);
const colors = picocolors.createColors(true);

/** A git-style diff. Without `color`, applying it with `git apply` gives exactly what a real run writes. */
export function formatPatch(changes: readonly FileChange[], { color, prefix = '' }: PatchOptions): Buffer {
  const effective = changes.filter(({ path, newPath, before, after }) => path !== newPath || !before?.equals(after));
  // A new file may take a name only once the rename has given it up.
  const ordered = effective.slice().sort((a, b) => Number(!a.before) - Number(!b.before));
  return Buffer.concat(ordered.map((change) => (color ? forTerminal(change, prefix) : forGit(change, prefix))));
}

/** One change as decoded lines without their line ends, for showing to people. Not escaped. */
export function hunksOf({ before = EMPTY, after }: FileChange): Hunk[] {
  return diffTexts(decode(before).text, decode(after).text).map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map((line) => line.replace(/\r$/, '').replace(/\p{Surrogate}/gu, '\ufffd')),
  }));
}

/** Latin-1 maps bytes to characters one to one, so the patch holds each file's bytes whatever its encoding. */
function forGit(change: FileChange, prefix: string): Buffer {
  const { before = EMPTY, after } = change;
  const name: Namer = (side, path) => quoteForGit(side + prefix + path);
  const isBinary = (before.includes(0) || after.includes(0)) && !before.equals(after);
  const hunks = isBinary ? [] : diffTexts(before.toString('latin1'), after.toString('latin1'));
  const body = isBinary ? binaryLines(change) : hunks.flatMap((hunk) => [rangeLine(hunk), ...hunk.lines]);
  return Buffer.from(`${headerLines(change, name, hunks).concat(body).join('\n')}\n`, 'latin1');
}

function forTerminal(change: FileChange, prefix: string): Buffer {
  const hunks = hunksOf(change);
  const header = headerLines(change, (side, path) => side + prefix + path, hunks);
  const body = hunks.flatMap((hunk) => [colors.cyan(rangeLine(hunk)), ...hunk.lines.map(paint)]);
  return Buffer.from(`${[...header.map((line) => colors.bold(printable(line))), ...body].join('\n')}\n`);
}

function paint(line: string): string {
  if (line.startsWith('+')) return colors.green(printable(line));
  return line.startsWith('-') ? colors.red(printable(line)) : printable(line);
}

/** Writes control and bidi characters as `\u001b`, since they would move the cursor or reorder the line. */
function printable(text: string): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/(?!\t)[\p{Control}\p{Bidi_Control}]/gu, escape);
}

type Namer = (side: 'a/' | 'b/' | '', path: string) => string;

/** No mode is stated for an existing file, so git keeps the one it has. */
function headerLines({ path, newPath, before, after, isRemoved }: FileChange, name: Namer, hunks: Hunk[]): string[] {
  const [oldName, newName] = [name('a/', before ? path : newPath), name('b/', newPath)];
  const lines = [`diff --git ${oldName} ${newName}`];
  if (isRemoved) lines.push('deleted file mode 100644');
  if (!before) lines.push(`new file mode ${isExecutableWhenNew(after) ? '100755' : '100644'}`);
  else if (path !== newPath) lines.push(`rename from ${name('', path)}`, `rename to ${name('', newPath)}`);
  if (hunks.length > 0)
    lines.push(
      `--- ${before ? terminated(oldName) : '/dev/null'}`,
      `+++ ${isRemoved ? '/dev/null' : terminated(newName)}`,
    );
  return lines;
}

/** A tab tells `patch` where a name with spaces ends. */
const terminated = (name: string): string => (name.includes(' ') ? `${name}\t` : name);

function quoteForGit(name: string): string {
  const bytes = Buffer.from(name).toString('latin1');
  const escaped = bytes
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return escaped === name ? name : `"${escaped}"`;
}

const rangeLine = (hunk: Hunk): string => `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`;

function diffTexts(before: string, after: string): Hunk[] {
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_CHANGED_LINES };
  const hunks = diff().structuredPatch('', '', before, after, '', '', options)?.hunks ?? [wholeFileHunk(before, after)];
  return hunks.map((hunk) => ({
    ...hunk,
    oldStart: hunk.oldLines === 0 ? hunk.oldStart - 1 : hunk.oldStart,
    newStart: hunk.newLines === 0 ? hunk.newStart - 1 : hunk.newStart,
  }));
}

function wholeFileHunk(before: string, after: string): Hunk {
  const [removed, added] = [prefixLines('-', before), prefixLines('+', after)];
  const lines = removed.lines.concat(added.lines);
  return { oldStart: 1, oldLines: removed.count, newStart: 1, newLines: added.count, lines };
}

function prefixLines(sign: string, text: string): { count: number; lines: string[] } {
  const lines = text.split('\n').map((line) => sign + line);
  if (lines.at(-1) === sign) return { count: lines.length - 1, lines: lines.slice(0, -1) };
  return { count: lines.length, lines: [...lines, NO_FINAL_NEWLINE] };
}

/** Git's binary patch format: the new bytes, then the old ones, which `git apply --reverse` needs. */
function binaryLines({ before, after }: FileChange): string[] {
  const index = `index ${before ? blobId(before) : '0'.repeat(40)}..${blobId(after)}`;
  return [index, 'GIT binary patch', ...literalLines(after), ...literalLines(before ?? EMPTY)];
}

const blobId = (bytes: Buffer): string =>
  createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');

function literalLines(bytes: Buffer): string[] {
  const deflated = deflateSync(bytes);
  const lines = [`literal ${bytes.length}`];
  for (let at = 0; at < deflated.length; at += BINARY_LINE_BYTES) {
    const chunk = deflated.subarray(at, at + BINARY_LINE_BYTES);
    // A line starts with its length: A to Z for 1 to 26, then a to z.
    lines.push(BASE85.charAt(BASE85.indexOf('A') + chunk.length - 1) + base85(chunk));
  }
  return [...lines, ''];
}

function base85(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let text = '';
  for (let at = 0; at < padded.length; at += 4) {
    const word = padded.readUInt32BE(at);
    for (let power = 4; power >= 0; power--) text += BASE85.charAt(Math.floor(word / 85 ** power) % 85);
  }
  return text;
}
