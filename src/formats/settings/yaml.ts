// Reads and edits a YAML config, such as .mocharc.yml or a CI workflow.
import type * as Yaml from 'yaml';
import { lazily } from '../../support/lazily.js';
import { isNestedTooDeeply, type KeyPath } from '../../text/json.js';
import { lineStart } from '../../text/layout.js';
import { VERBATIM, decoded, wholeFile, withBackslashes, type Quoting, type Snippet } from '../snippet.js';
import { Setting, type Content } from './setting.js';
import { memoize } from '../../support/collections.js';

const yaml = lazily<typeof Yaml>('yaml');

const IN_SINGLE_QUOTES: Quoting = { escape: (text) => text.replaceAll("'", "''"), hasEscapes: false };

/** Aliases of aliases can make a small file expand exponentially. A file with more values than this is not read. */
const MOST_VALUES = 1_000_000;

const parse = (text: string): Yaml.Document.Parsed => yaml().parseDocument(text, { uniqueKeys: false });

/** Reads the first document. A tag such as CloudFormation's `!Ref` is passed over. */
export function readYamlSettings(file: string, text: string): Setting | undefined {
  if (isNestedTooDeeply(text)) return undefined;
  const document = parse(text);
  const { isAlias, isMap, isScalar, isSeq } = yaml();
  const known = new Map<unknown, Setting>();
  const settingOf = (given: unknown): Setting => {
    const node = isAlias(given) ? given.resolve(document) : given;
    const at = (node as Partial<Yaml.ParsedNode> | null)?.range?.[0] ?? 0;
    const seen = known.get(node);
    if (seen) return seen;
    // An alias may refer to a node that contains it, as in `&a [*a]`. This placeholder ends the recursion.
    known.set(node, new Setting(file, at, { kind: 'unknown' }));
    const setting = new Setting(file, at, contentOf(node));
    known.set(node, setting);
    return setting;
  };
  // `<<: *defaults` merges in the entries of another map.
  const entriesOf = ({ key, value }: Yaml.Pair): Iterable<[string, Setting]> =>
    String(key) === '<<' ? settingOf(value).items.flatMap((it) => [...it.entries]) : [[String(key), settingOf(value)]];
  const contentOf = (node: unknown): Content => {
    if (isSeq(node)) return { kind: 'list', items: node.items.map(settingOf), open: false };
    if (isMap(node))
      return { kind: 'map', entries: new Map(node.items.flatMap((it) => [...entriesOf(it)])), open: false };
    if (!isScalar<string | number | boolean | null>(node)) return { kind: 'unknown' };
    return { kind: 'scalar', value: node.value, snippet: snippetOf(node, wholeFile(file, text)) };
  };
  const isBroken = document.errors.some(({ code }) => code !== 'MULTIPLE_DOCS');
  const settings = isBroken || !document.contents ? undefined : settingOf(document.contents);
  return settings && valuesIn(settings) <= MOST_VALUES ? settings : undefined;
}

/** The number of values, with every alias expanded. */
const valuesIn = memoize(({ content, entries }: Setting): number =>
  [...(content.kind === 'list' ? content.items : entries.values())].reduce((sum, it) => sum + valuesIn(it), 1),
);

function snippetOf({ value, range, type }: Yaml.Scalar, whole: Snippet): Snippet | undefined {
  if (typeof value !== 'string' || !range) return undefined;
  const [start, end] = range;
  if (type === 'PLAIN') return decoded(whole, { start, end }, value, VERBATIM);
  if (type?.startsWith('BLOCK'))
    return decoded(whole, { start: whole.text.indexOf('\n', start) + 1, end }, value, VERBATIM);
  const quoting = type === 'QUOTE_DOUBLE' ? withBackslashes('"') : IN_SINGLE_QUOTES;
  return decoded(whole, { start: start + 1, end: end - 1 }, value, quoting);
}

/** Sets a value, or removes it if `value` is undefined. Only the top-level entry around it is reprinted. */
export function editYaml(text: string, keys: KeyPath, value: unknown): string | undefined {
  const document = parse(text);
  const [top] = keys;
  if (document.errors.length > 0 || !yaml().isMap(document.contents) || top === undefined) return undefined;
  const entry = document.contents.items.find(({ key }) => String(key) === top);
  const margin = /^ +(?=[^\s#])/m.exec(text)?.[0].length ?? 2;
  const options = {
    indent: margin,
    indentSeq: !/^( *)\S.*:\r?\n\1- /m.test(text),
    lineWidth: 0,
    flowCollectionPadding: false,
  };
  if (value === undefined) document.deleteIn(keys);
  else
    document.setIn(withinLists(document, keys), withComments(document.createNode(value), document.getIn(keys, true)));
  if (document.contents.flow) return document.toString(options);
  const printed = printEntry(document, top, options).replaceAll('\n', text.includes('\r\n') ? '\r\n' : '\n');
  if (!entry) return text + (/(^|\n)$/.test(text) ? '' : '\n') + printed;
  const end = (entry.value ?? entry.key).range[1];
  const lineEnd = text[end - 1] === '\n' ? end : text.indexOf('\n', end) + 1 || text.length;
  return text.slice(0, lineStart(text, entry.key.range[0])) + printed + text.slice(lineEnd);
}

function withComments(node: Yaml.Node, replaced: unknown): Yaml.Node {
  const { comment, commentBefore } = yaml().isNode(replaced) ? replaced : node;
  return Object.assign(node, { comment, commentBefore });
}

/** Turns an index past the end of a list into the list's length, so that it appends and leaves no hole. */
function withinLists(document: Yaml.Document, keys: KeyPath): KeyPath {
  const list = document.getIn(keys.slice(0, -1));
  const last = keys.at(-1);
  if (typeof last !== 'number') return keys;
  return [...keys.slice(0, -1), Math.min(last, yaml().isSeq(list) ? list.items.length : 0)];
}

/** One top-level entry, without the comments above it, which stay where they are. */
function printEntry(document: Yaml.Document, name: string | number, options: Yaml.ToStringOptions): string {
  const { Document, isMap } = yaml();
  const entry = isMap(document.contents) ? document.contents.items.find(({ key }) => String(key) === name) : undefined;
  return entry ? new Document(new Map([[name, entry.value]])).toString({ ...options, verifyAliasOrder: false }) : '';
}
