// Text edits by offset. Every change to a user's file is a list of these, so all other bytes stay as they were.
import type { Edit, Span } from '../model/text.js';

export const replace = ({ start, end }: Span, text: string): Edit => ({ start, end, text });
export const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });
export const remove = (span: Span): Edit => replace(span, '');
export const contains = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

/** A sort key: of the edits that start at one offset, insertions come first, then the widest replacement. */
const width = (edit: Edit): number => (edit.end === edit.start ? Infinity : edit.end - edit.start);

/**
 * Insertions at one offset keep their order. An edit that lies inside a replaced span is dropped; one that only partly
 * overlaps it throws.
 */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let [result, covered] = ['', 0];
  for (const edit of edits.slice().sort((a, b) => a.start - b.start || width(b) - width(a) || 0)) {
    if (edit.start >= covered) {
      result += text.slice(covered, edit.start) + edit.text;
      covered = edit.end;
    } else if (edit.end > covered) throw new Error(`Two edits overlap at offset ${edit.start}.`);
  }
  return result + text.slice(covered);
}

/** Makes one removal of those that overlap, as when two statements each take the blank line between them. */
export function joinRemovals(edits: readonly Edit[]): Edit[] {
  const isRemoval = ({ start, end, text }: Edit): boolean => text === '' && start < end;
  const joined: Edit[] = [];
  for (const edit of edits.filter(isRemoval).sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && edit.start < last.end) last.end = Math.max(last.end, edit.end);
    else joined.push({ ...edit });
  }
  return joined.length === edits.filter(isRemoval).length
    ? [...edits]
    : [...edits.filter((it) => !isRemoval(it)), ...joined];
}

/** The smallest single edit that turns `before` into `after`. */
export function editBetween(before: string, after: string): Edit {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start: head, end: before.length - tail, text: after.slice(head, after.length - tail) };
}
