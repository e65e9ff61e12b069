import type * as Recast from 'recast';
import { lazily } from '../lazily.js';
import { isIdentifierName } from './identifiers.js';
import { quoted, type Style } from './style.js';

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
/** Stands for the source, so that one printed statement serves every specifier. */
const SOURCE = '\ufdd2';
const QUOTED_SOURCE = /['"]\ufdd2['"]/;
const LIST_ITEM = /(?:'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|[^, ]| (?=as )|(?<= as) )+/g;
const printed = new Map<string, string>();

function name(text: string): object {
  return isIdentifierName(text) ? { type: 'Identifier', name: text } : { type: 'StringLiteral', value: text };
}

function print(node: { type: string; [field: string]: unknown }, { quote, braceSpacing }: Style): string {
  const key = quote + braceSpacing + JSON.stringify(node);
  let code = printed.get(key);
  if (code === undefined) {
    const options = {
      quote: quote === '"' ? 'double' : 'single',
      objectCurlySpacing: braceSpacing,
      wrapColumn: Infinity,
    } as const;
    printed.set(key, (code = recast().prettyPrint(node, options).code.replace(/;$/, '')));
  }
  return code;
}

function statement(
  node: { type: string; [field: string]: unknown },
  source: string | undefined,
  style: Style,
  mayWrap: boolean,
): string {
  const code = print(
    source === undefined ? node : { ...node, source: { type: 'StringLiteral', value: SOURCE } },
    style,
  );
  const isLong = mayWrap && code.length + (source?.length ?? 0) > WRAP_COLUMN;
  const wrapped = isLong
    ? code.replace(/\{ ?(.*?) ?\}(?= from|$)/, (_, list: string) => block(list.match(LIST_ITEM) ?? [], style))
    : code;
  return wrapped.replace(QUOTED_SOURCE, () => source ?? '') + style.semicolon;
}

const block = (items: string[], { eol, indent }: Style): string =>
  `{${eol}${items.map((item) => indent + item).join(`,${eol}`)}${eol}}`;

/** `source` is the text after `from`: the quoted specifier, and any attributes. */
export function printImport(parts: ImportParts, source: string, style: Style, mayWrap = false): string {
  const specifiers = [
    ...(parts.default ? [{ type: 'ImportDefaultSpecifier', local: name(parts.default) }] : []),
    ...(parts.namespace ? [{ type: 'ImportNamespaceSpecifier', local: name(parts.namespace) }] : []),
    ...parts.named.map(([from, to]) => ({ type: 'ImportSpecifier', imported: name(from), local: name(to) })),
  ];
  const node = { type: 'ImportDeclaration', specifiers, importKind: parts.typeOnly ? 'type' : 'value' };
  return statement(node, source, style, mayWrap && parts.named.length > 1);
}

export function printExport(pairs: Pair[], style: Style, source?: string): string {
  const specifiers = pairs.map(([from, to]) => ({ type: 'ExportSpecifier', local: name(from), exported: name(to) }));
  return statement({ type: 'ExportNamedDeclaration', specifiers }, source, style, pairs.length > 1);
}

export const printName = (text: string, style: Style): string => (isIdentifierName(text) ? text : quoted(text, style));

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
