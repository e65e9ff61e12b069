import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { applyEdits } from '../text/edits.js';
import type { Edit } from '../model/text.js';

const lineStarts = (text: string): number[] => [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];

/** Updates the `mappings` of a source map for edits to the generated `text`. */
export function shiftMappings(mappings: string, text: string, edits: readonly Edit[]): string {
  if (edits.length === 0) return mappings;
  const before = lineStarts(text);
  const after = lineStarts(applyEdits(text, edits));
  const shift = shifter(edits);
  const decoded = decode(mappings);
  const lines: SourceMapSegment[][] = Array.from(
    { length: Math.max(decoded.length + after.length - before.length, 0) },
    () => [],
  );
  let line = 0;
  decoded.forEach((segments, oldLine) => {
    for (const segment of segments) {
      const start = before[oldLine] ?? text.length;
      const offset = shift(Math.min(start + segment[0], (before[oldLine + 1] ?? text.length + 1) - 1));
      while ((after[line + 1] ?? Infinity) <= offset) line++;
      segment[0] = offset - (after[line] ?? 0);
      while (lines.length <= line) lines.push([]);
      lines[line]?.push(segment);
    }
  });
  return encode(lines);
}

/** Maps old offsets to new ones, and must be called in rising order. One inside an edit maps to the edit's start. */
function shifter(edits: readonly Edit[]): (offset: number) => number {
  const ahead = edits.slice().sort((a, b) => b.start - a.start || b.end - a.end);
  let growth = 0;
  return (offset) => {
    for (let edit = ahead.at(-1); edit && edit.end <= offset; edit = ahead.at(-1)) {
      growth += edit.text.length - (edit.end - edit.start);
      ahead.pop();
    }
    return Math.min(offset, ahead.at(-1)?.start ?? offset) + growth;
  };
}
