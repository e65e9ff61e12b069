import type { FileChange } from '../../model/changes.js';
import { hunksOf, type Hunk } from '../patch.js';
import { markup, type Markup } from './markup.js';

/** A minified line would bury the rest of the diff. */
const LONGEST_LINE = 2000;

/** One file's diff as HTML, or false if its text is unchanged. */
export function diff(change: FileChange): Markup | false {
  const hunks = hunksOf(change);
  return hunks.length > 0 && markup`<div class="diff">${hunks.map(hunkRows)}</div>`;
}

function hunkRows({ oldStart, oldLines, newStart, newLines, lines }: Hunk): Markup[] {
  let [oldLine, newLine] = [oldStart, newStart];
  const gutter = (line: number, sign: string): string => `${String(line).padStart(5)} ${sign} `;
  const rows = lines.map((line) => {
    const text = clip(line.slice(1));
    if (line.startsWith('\\')) return markup`<small>${text}</small>`;
    if (line.startsWith('-')) return markup`<del data-gutter="${gutter(oldLine++, '-')}">${text}</del>`;
    if (line.startsWith('+')) return markup`<ins data-gutter="${gutter(newLine++, '+')}">${text}</ins>`;
    oldLine++;
    return markup`<div data-gutter="${gutter(newLine++, ' ')}">${text}</div>`;
  });
  return [markup`<small>@@ -${oldStart},${oldLines} +${newStart},${newLines} @@</small>`, ...rows];
}

const clip = (text: string): string =>
  text.length > LONGEST_LINE
    ? `${text.slice(0, LONGEST_LINE)} … (${text.length - LONGEST_LINE} more characters)`
    : text;
