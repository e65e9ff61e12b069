// Builds HTML in which file names and source code are always escaped.
import { printable } from '../words.js';

/** Text that is already HTML. Everything else is escaped on its way into a page. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | Part[];

const escape = (text: string): string =>
  text
    .split('\n')
    .map(printable)
    .join('\n')
    .replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(render).join('');
  return part === false || part === undefined ? '' : escape(String(part));
}

/** A template tag that escapes its values. The template's own line breaks and indentation are dropped. */
export const markup = (literals: TemplateStringsArray, ...parts: Part[]): Markup =>
  new Markup(literals.map((literal, index) => literal.replace(/\n */g, '') + render(parts[index])).join(''));

/** A message, with its `code spans` set as code. */
export const prose = (text: string): Markup[] =>
  text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? markup`<code>${part}</code>` : markup`${part}`));
