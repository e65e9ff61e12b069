import { stripVTControlCharacters } from 'node:util';

const lengthOf = (text: string): number => stripVTControlCharacters(text).length;

/** A command (`$ npx eslint`) or a row of a code frame (`> 3 | …`). Not wrapped, so that it can be copied. */
const IS_VERBATIM = /^\s*(\$ |>? *\d* \|)/;

/** Breaks lines at word ends. What follows a break is indented as its line was. */
export function wrap(text: string, width: number | undefined): string {
  if (!width) return text;
  return text.replace(/^.+$/gm, (line) => {
    const plain = stripVTControlCharacters(line);
    if (plain.length <= width || IS_VERBATIM.test(plain)) return line;
    const margin = ' '.repeat(/^ *(- )?/.exec(plain)?.[0].length ?? 0);
    const [first = '', ...words] = line.match(/\s*\S+/g) ?? [];
    const rows = [first];
    for (const word of words) {
      const fits = lengthOf(`${rows.at(-1)}${word}`) <= width;
      rows.push(fits ? `${rows.pop()}${word}` : margin + word.trimStart());
    }
    return rows.join('\n');
  });
}
