import type { Position } from '../text/position.js';

/** Finds many positions in one text without scanning it again for each. */
export class Lines {
  private readonly starts: number[] = [0];

  constructor(private readonly text: string) {
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) this.starts.push(at + 1);
  }

  positionAt(offset: number): Position {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.starts[low]! + 1 };
  }

  /** Without its line end. Undefined outside the text. */
  at(line: number): string | undefined {
    const start = this.starts[line - 1];
    if (start === undefined || (start === this.text.length && line > 1)) return undefined;
    const end = (this.starts[line] ?? this.text.length + 1) - 1;
    return this.text.slice(start, this.text[end - 1] === '\r' ? end - 1 : end);
  }
}
