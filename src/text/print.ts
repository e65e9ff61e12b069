// Prints new import and export statements in the style of the file that gets them.
import type * as Recast from 'recast';
import { lazily } from '../support/lazily.js';
import { isIdentifierName } from '../support/identifiers.js';
import { quoted } from './style.js';
import type { Style } from '../model/text.js';

const recast = lazily<typeof Recast>('recast');

/** `imported as local` in an import, `local as exported` in an export. */
export type Pair = [from: string, to: string];

export interface ImportParts {
  default?: string;
  namespace?: string;
  named: Pair[];
  typeOnly?: boolean;
}

const WRAP_COLUMN = 100;
const PLACEHOLDER = /['"]?\$(\w+)['"]?/;
/** Each printed form of statement, split into literal text (even indexes) and placeholder names (odd indexes). */
const templates = new Map<string, string[]>();

const placeholder = (name: string): object => ({ type: 'Identifier', name: `$${name}` });
const SOURCE = { type: 'StringLiteral', value: '$source' };

/**
 * recast prints each form of statement once, as in `import $whole from '$source'`, and the names are filled in here.
 * That saves time: a project has thousands of statements, but only a few forms.
 */
function fillTemplate(
  form: string,
  build: () => Recast.types.ASTNode,
  style: Style,
  parts: Record<string, string | undefined>,
): string {
  const hasOwnBraces = parts.list?.startsWith('{');
  const key = `${form} ${style.braceSpacing} ${hasOwnBraces}`;
  let template = templates.get(key);
  if (template === undefined) {
    const code = recast().prettyPrint(build(), { objectCurlySpacing: style.braceSpacing }).code.replace(/;$/, '');
    templates.set(key, (template = (hasOwnBraces ? code.replace(/\{ ?(\$list) ?\}/, '$1') : code).split(PLACEHOLDER)));
  }
  return (
    template.reduce((text, piece, index) => text + (index % 2 ? (parts[piece] ?? '') : piece), '') + style.semicolon
  );
}

const block = (items: string[], { eol, indent }: Style): string =>
  `{${eol}${items.map((item) => indent + item).join(`,${eol}`)}${eol}}`;

function listOf(pairs: Pair[], source: string | undefined, style: Style, mayWrap: boolean): string {
  const items = pairs.map(([from, to]) =>
    (from === to ? [from] : [from, to]).map((it) => printName(it, style)).join(' as '),
  );
  const line = items.join(', ');
  const width = 'import {  } from ;'.length + line.length + (source?.length ?? 0);
  return mayWrap && items.length > 1 && width > WRAP_COLUMN ? block(items, style) : line;
}

/** `source` is the text after `from`: the quoted specifier, and any attributes. */
export function printImport(parts: ImportParts, source: string, style: Style, mayWrap = false): string {
  const { default: whole, namespace, named, typeOnly } = parts;
  const build = (): Recast.types.ASTNode => {
    const specifiers = [
      whole && { type: 'ImportDefaultSpecifier', local: placeholder('whole') },
      namespace && { type: 'ImportNamespaceSpecifier', local: placeholder('namespace') },
      named.length > 0 && { type: 'ImportSpecifier', imported: placeholder('list'), local: placeholder('list') },
    ].filter(Boolean);
    const node = { type: 'ImportDeclaration', specifiers, source: SOURCE, importKind: typeOnly ? 'type' : 'value' };
    return node;
  };
  const form = `import ${!whole} ${!namespace} ${named.length === 0} ${!typeOnly}`;
  return fillTemplate(form, build, style, { whole, namespace, source, list: listOf(named, source, style, mayWrap) });
}

export function printExport(pairs: Pair[], style: Style, source?: string): string {
  const specifiers = [{ type: 'ExportSpecifier', local: placeholder('list'), exported: placeholder('list') }];
  const node = { type: 'ExportNamedDeclaration', specifiers, source: source === undefined ? null : SOURCE };
  return fillTemplate(`export${!source}`, () => node, style, { source, list: listOf(pairs, source, style, true) });
}

/** A key or an export name, quoted if it is not an identifier. */
export const printName = (text: string, style: Pick<Style, 'quote'>): string =>
  isIdentifierName(text) ? text : quoted(text, style);

export const printMember = (object: string, member: string, style: Style): string =>
  isIdentifierName(member) ? `${object}.${member}` : `${object}[${quoted(member, style)}]`;

/** An object literal or pattern of `key: variable` pairs, on one line if that is short. */
export function printRecord(pairs: Pair[], style: Style): string {
  const items = pairs.map(([key, local]) => (key === local ? key : `${printName(key, style)}: ${local}`));
  const line = items.join(', ');
  if (line.length > WRAP_COLUMN - 30) return block(items, style);
  return style.braceSpacing && line ? `{ ${line} }` : `{${line}}`;
}

export const printJsonAttribute = (style: Style): string => printRecord([['type', quoted('json', style)]], style);

/** Goes above a new import in TypeScript when the module has no types, which `require` never needed. */
export const UNTYPED = '// @ts-ignore: this module has no type declarations';
