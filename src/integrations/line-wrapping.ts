// Wraps the lines that a migration writes as Prettier and Biome would, in the simple cases. A run with no flags starts
// no formatter.
import type { Module } from '../model/plan.js';
import type { Style } from '../model/text.js';
import type { FilesContext } from './types.js';

export interface LineLayout {
  width: number;
  trailingComma: boolean;
}

/** `import { a, b } from 'x';` or `export { a, b };` */
const NAME_LIST = /^((?:import|export) (?:type )?(?:[\w$]+, )?)\{([\w$\s,.'"]+)\}(.*)$/gm;

/** `const { a, b: c } = x;` */
const DESTRUCTURING = /^((?:export )?const )\{([\w$\s,:]+)\}( = [\w$]+;?)$/gm;

/** A list of strings, one to a line, such as the `extensionsToTreatAsEsm: [ … ]` that we add to jest.config.js. */
const STRING_LIST = /^([ \t]*[\w$]+: )\[((?:\r?\n[ \t]+(?:'[^'\n]*'|"[^"\n]*"),?)+)\r?\n[ \t]*\](,?)$/gm;

/**
 * Puts each new `import { … }`, `export { … }` and `const { … } = x` on one line if it fits, and otherwise each name on
 * a line of its own. A new list of strings is joined if it fits.
 */
export function wrapLists(before: string, text: string, { width, trailingComma }: LineLayout, style: Style): string {
  const wrap = (whole: string, head: string, inner: string, tail: string): string => {
    if (before.includes(whole)) return whole;
    const names = inner
      .split(',')
      .map((it) => it.trim())
      .filter(Boolean);
    const pad = style.braceSpacing ? ' ' : '';
    const line = `${head}{${pad}${names.join(', ')}${pad}}${tail}`;
    // Prettier never breaks `import { a } from 'x'`, however long it is.
    const isOneName = names.length === 1 && !head.includes(',') && tail.startsWith(' from');
    if (isOneName || line.replace(/\s+\/\/.*/, '').length <= width) return line;
    const lines = names.map((name) => style.eol + style.indent + name);
    return `${head}{${lines.join(',')}${trailingComma ? ',' : ''}${style.eol}}${tail}`;
  };
  const join = (whole: string, head: string, inner: string, tail: string): string => {
    const line = `${head}[${inner
      .trim()
      .replace(/,$/, '')
      .replace(/,\s*\n\s*/g, ', ')}]${tail}`;
    return before.includes(whole) || line.replaceAll('\t', '    ').length > width ? whole : line;
  };
  return text.replace(NAME_LIST, wrap).replace(DESTRUCTURING, wrap).replace(STRING_LIST, join);
}

/**
 * Whether a changed line is part of a method chain, or follows `(`, `[`, `=` or `=>`. If it has become shorter, a
 * formatter may join the whole expression into one line.
 */
const mayJoinNeighbour = (line: string, above: string, below: string): boolean =>
  /^\s+\./.test(line) ||
  (/^\s*[\w$]+$/.test(line) && /^\s+\./.test(below)) ||
  (/^\s/.test(line) && /(\(|\[|=>?)$/.test(above));

/** Whether a new line that `wrapLists` does not handle is too long, or may now be joined with its neighbours. */
export function mayNeedFormatting(before: string, text: string, { width }: LineLayout): boolean {
  const known = new Set(before.split(/\r?\n/));
  const lines = text.replace(NAME_LIST, '').replace(DESTRUCTURING, '').split(/\r?\n/);
  return lines.some((line, index) => {
    if (known.has(line) || /^(import |\s*(\/\/|\/?\*))/.test(line)) return false;
    if (line.length > width) return true;
    const above = lines[index - 1] ?? '';
    if (mayJoinNeighbour(line, known.has(above) ? above : '', lines[index + 1] ?? '')) return true;
    return /(\(|\[|=>?)$/.test(line) && mayFitOnOneLine(lines, index, width);
  });
}

/** Whether the call, array or assignment that opens on this line would fit on it, now that it is shorter. */
function mayFitOnOneLine(lines: string[], index: number, width: number): boolean {
  const line = lines[index] ?? '';
  const margin = /^\s*/.exec(line)?.[0] ?? '';
  const isEnd = (it: string, at: number): boolean =>
    at > index && it.startsWith(margin) && /[)\]]/.test(it[margin.length] ?? '');
  const parts = lines.slice(index, (/[=>]$/.test(line) ? index + 1 : lines.findIndex(isEnd)) + 1);
  // Prettier keeps a multi-line object as it is, and with it the array around it.
  if (line.endsWith('[') && parts.some((it) => it.endsWith('{'))) return false;
  return (margin + parts.map((it) => it.trim()).join('')).length <= width;
}

/** Applies `wrapLists` to each changed source. Returns those that may still need the real formatter. */
export function layOut(
  { plan, draft, project, style }: FilesContext,
  layoutOf: (path: string) => LineLayout | undefined,
): Module[] {
  const unsure: Module[] = [];
  for (const module of plan.modules.values()) {
    const { path, facts } = module;
    const [before, after] = [project.files.textOf(path), draft.textOf(path)];
    const layout = after === before ? undefined : layoutOf(path);
    if (!layout) continue;
    draft.write(path, wrapLists(before, after, layout, { ...style, ...facts.style }));
    if (mayNeedFormatting(before, after, layout)) unsure.push(module);
  }
  return unsure;
}
