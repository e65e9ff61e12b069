// Finds the JavaScript or TypeScript in a Vue, Svelte, Astro or MDX file.
import type { Span } from '../model/text.js';
import { lineStart } from '../text/layout.js';
import { scriptTags } from './html.js';

/** Astro's `---` front matter, MDX's `import` lines outside code fences, or the `<script>` blocks of Vue and Svelte. */
function blocksIn(path: string, text: string): { spans: Span[]; isTyped: boolean } {
  if (path.endsWith('.astro')) {
    const [start, end] = /^\s*---([^]*?)^---/dm.exec(text)?.indices?.[1] ?? [0, 0];
    return { spans: [{ start, end }], isTyped: true };
  }
  if (path.endsWith('.mdx')) {
    const found = [...text.matchAll(/^(```|~~~)[^]*?^\1|^import [^]*?['"];?[ \t]*$/gm)].filter(([, fence]) => !fence);
    return { spans: found.map(({ 0: code, index }) => ({ start: index, end: index + code.length })), isTyped: false };
  }
  // An indented `<script>` is part of the markup, not the component's own code.
  const tags = scriptTags(text).filter(({ start, kind }) => kind !== 'other' && lineStart(text, start) === start);
  return {
    spans: tags.map(({ body }) => body),
    isTyped: tags.some(({ attributes }) => /^ts/.test(attributes.get('lang')?.value ?? '')),
  };
}

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** `text` is the file with all but its scripts blanked, so offsets stay valid. `markup` is what was blanked. */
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
