// recast, which jscodeshift prints with, loses CRLF and glues a shebang to the next line. So a user's transform gets a
// text with neither, and both are put back afterwards.
import { diffArrays } from 'diff';

const SHEBANG = /^#!.*/;
const LINE_END = /\r?\n/g;

const withLf = (text: string): string => text.replaceAll('\r\n', '\n');

/** The text with LF line ends, and an empty line in place of a shebang so that line numbers hold. */
export const plainText = (text: string): string => withLf(text).replace(SHEBANG, '');

/** Gives what a transform made of `plainText(original)` the original's shebang and line ends. */
export function restoreLayout(original: string, result: string): string {
  const [before, after] = [withLf(original), withLf(result)];
  const finalNewline = before.endsWith('\n') && !after.endsWith('\n') ? '\n' : '';
  return restoreLineEnds(original, restoreShebang(before, after + finalNewline));
}

function restoreShebang(before: string, after: string): string {
  const [head] = /^#!.*\n*/.exec(before) ?? [];
  if (head === undefined || SHEBANG.test(after)) return after;
  return (head.endsWith('\n') ? head : `${head}\n`) + after.replace(/^\n+/, '');
}

function restoreLineEnds(original: string, text: string): string {
  const ends = original.match(LINE_END) ?? [];
  if (new Set(ends).size < 2) return text.replaceAll('\n', ends[0] ?? '\n');
  const origins = lineOrigins(original.split(LINE_END), text.split('\n'));
  let line = 0;
  return text.replaceAll('\n', () => ends[origins[line++] ?? 0] ?? ends.at(-1) ?? '\n');
}

/** For each new line, the index of the old line that it is, replaces or stands before. */
function lineOrigins(before: string[], after: string[]): number[] {
  const origins: number[] = [];
  let [next, replaced] = [0, 0];
  for (const { added, removed, count } of diffArrays(before, after)) {
    for (let index = 0; index < count && !removed; index++) {
      origins.push(added ? next - replaced + Math.min(index, Math.max(replaced - 1, 0)) : next + index);
    }
    if (!added) next += count;
    replaced = removed ? count : 0;
  }
  return origins;
}
