import type { Span } from '../model/text.js';

/** A `<script>` element. The span is its opening tag. */
export interface ScriptTag extends Span {
  /** `other` is data or a template, which the browser does not run. */
  kind: 'classic' | 'module' | 'importmap' | 'other';
  /** Each attribute's value, with its quotes. */
  attributes: Map<string, Span>;
  body: Span;
}

/** A call that starts a web worker or a service worker from an address that is spelled out. */
export interface WorkerStart {
  address: Span;
  /** The offset just past the first argument. */
  argumentEnd: number;
  /** The address is relative to the calling file rather than to the page. */
  fromFile: boolean;
}

const ELEMENT = /<!--[^]*?-->|(<script\b(?:"[^"]*"|'[^']*'|[^'">])*>)([^]*?)<\/script/dgi;
const ATTRIBUTE = /\s([^\s=/>]+)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s>]+))?/dg;
const WORKER =
  /(?:\bnew\s+(?:Shared)?Worker|\bserviceWorker\s*\??\.register)\(\s*(?:['"`]([^'"`?#]+)[^'"`]*['"`]|new URL\(\s*['"`]([^'"`?#]+)[^()]*\))(?=\s*[,)])/dg;
const IMPORTED = /\b(?:from|import)\s*\(?\s*['"]([./][^'"?#]+)/dg;

export const isPage = (path: string): boolean => /\.(html?|ejs|hbs|njk)$/.test(path);

const spanOf = ([start, end]: [number, number] = [0, 0], offset = 0): Span => ({
  start: offset + start,
  end: offset + end,
});

function kindOf(type: string): ScriptTag['kind'] {
  if (type === 'module' || type === 'importmap') return type;
  return /^$|(java|ecma)script$/.test(type) ? 'classic' : 'other';
}

export function scriptTags(text: string): ScriptTag[] {
  return [...text.matchAll(ELEMENT)].flatMap(({ 1: opening, index, indices }) => {
    if (!opening) return [];
    const attributes = new Map(
      [...opening.matchAll(ATTRIBUTE)].map((it) => [it[1]?.toLowerCase() ?? '', spanOf(it.indices?.[2], index)]),
    );
    const { start, end } = attributes.get('type') ?? spanOf();
    const kind = kindOf(
      text
        .slice(start, end)
        .replace(/['"\s]/g, '')
        .toLowerCase(),
    );
    return { ...spanOf(indices?.[1]), kind, attributes, body: spanOf(indices?.[2]) };
  });
}

export function workerStarts(text: string): WorkerStart[] {
  return [...text.matchAll(WORKER)].map(({ 0: call, index, indices }) => ({
    address: spanOf(indices?.[1] ?? indices?.[2]),
    argumentEnd: index + call.length,
    fromFile: call.includes('import.meta'),
  }));
}

/** The addresses that a page's inline scripts import. */
export function inlineImports(text: string): Span[] {
  return scriptTags(text).flatMap(({ body }) =>
    [...text.slice(body.start, body.end).matchAll(IMPORTED)].map(({ indices }) => spanOf(indices?.[1], body.start)),
  );
}
