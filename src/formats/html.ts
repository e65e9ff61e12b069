// Finds the `<script>` tags of an HTML page or template, with their offsets.
import type * as Parse5 from 'parse5';
import type { Span } from '../model/text.js';
import { lazily } from '../support/lazily.js';

const parse5 = lazily<typeof Parse5>('parse5');

type Node = Parse5.DefaultTreeAdapterMap['node'];
type Element = Parse5.DefaultTreeAdapterMap['element'];

export interface Attribute {
  value: string;
  /** The value with its quotes. For an attribute with no value, such as `defer`, an empty span at its end. */
  span: Span;
}

/** A `<script>` element. The span is its opening tag. */
export interface ScriptTag extends Span {
  /** `other` is data or a template, which the browser does not run. */
  kind: 'classic' | 'module' | 'importmap' | 'other';
  attributes: Map<string, Attribute>;
  body: Span;
}

export const isPage = (path: string): boolean => /\.(html?|ejs|hbs|handlebars|njk)$/.test(path);

export function scriptTags(text: string): ScriptTag[] {
  if (!/<script/i.test(text)) return [];
  const tags: ScriptTag[] = [];
  const pending: Node[] = [parse5().parse(withoutDeepNesting(text), { sourceCodeLocationInfo: true })];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.nodeName === 'script') tags.push(...describe(node, text));
    else if ('childNodes' in node) for (const child of node.childNodes) pending.push(child);
  }
  return tags.sort((a, b) => a.start - b.start);
}

const MOST_OPEN_TAGS = 5000;

/**
 * parse5's time grows with the square of the nesting depth. In a page with thousands of unclosed tags, every tag but
 * the scripts is blanked first.
 */
function withoutDeepNesting(text: string): string {
  const open = (text.match(/<[a-z]/gi)?.length ?? 0) - (text.match(/<\//g)?.length ?? 0) / 2;
  const blank = (tag: string): string => (/^<(script|!--)/i.test(tag) ? tag : ' '.repeat(tag.length));
  return open > MOST_OPEN_TAGS
    ? text.replace(/<script[^]*?(<\/script|$)|<!--[^]*?(-->|$)|<\/?[a-z][^<>]*>/gi, blank)
    : text;
}

function describe({ attrs, sourceCodeLocation: location }: Element, text: string): ScriptTag[] {
  if (!location?.startTag) return [];
  const { startOffset: start, endOffset: end } = location.startTag;
  const attributes = new Map<string, Attribute>();
  for (const { name, value } of attrs) {
    const place = location.attrs?.[name];
    if (!place) continue;
    const head = /^[^=]*=\s*|.*/s.exec(text.slice(place.startOffset, place.endOffset))?.[0] ?? '';
    attributes.set(name, { value, span: { start: place.startOffset + head.length, end: place.endOffset } });
  }
  const body = { start: end, end: location.endTag?.startOffset ?? text.length };
  return [{ start, end, kind: kindOf(attributes.get('type')?.value), attributes, body }];
}

function kindOf(written = ''): ScriptTag['kind'] {
  const type = written.trim().toLowerCase();
  if (type === 'module' || type === 'importmap') return type;
  return /^$|(java|ecma)script$/.test(type) ? 'classic' : 'other';
}
