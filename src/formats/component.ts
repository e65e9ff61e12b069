import type { Span } from '../model/text.js';
import { lineStart } from '../text/layout.js';
import { scriptTags } from './html.js';

/** The places in a Vue, Svelte, Astro or MDX file that hold its module's code. */
function blocksIn(path: string, text: string): { spans: Span[]; isTyped: boolean } {
  if (path.endsWith('.astro')) {
    const [start, end] = /^\s*---([^]*?)^---/dm.exec(text)?.indices?.[1] ?? [0, 0];
    return { spans: [{ start, end }], isTyped: true };
  }
  if (path.endsWith('.mdx')) {
    const found = [...text.matchAll(/^(```|~~~)[^]*?^\1|^import [^]*?['"];?[ \t]*$/gm)].filter(([, fence]) => !fence);
    return { spans: found.map(({ 0: code, index }) => ({ start: index, end: index + code.length })), isTyped: false };
  }
  // An indented script is part of the markup.
  const tags = scriptTags(text).filter(({ start, kind }) => kind !== 'other' && lineStart(text, start) === start);
  return {
    spans: tags.map(({ body }) => body),
    isTyped: tags.some(({ attributes }) => /^ts/.test(attributes.get('lang')?.value ?? '')),
  };
}

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** The file with blanks for all but its scripts, so that offsets hold, and the markup that was left out. */
export function scriptsIn(path: string, source: string): { text: string; markup: string; isTyped: boolean } {
  const { spans, isTyped } = blocksIn(path, source);
  let [text, markup] = ['', ''];
  for (const { start, end } of [...spans, { start: source.length, end: source.length }]) {
    const outside = source.slice(text.length, start);
    markup += outside;
    text += blank(outside) + source.slice(start, end);
  }
  return { text, markup, isTyped };
}
