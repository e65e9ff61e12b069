// Collects the edits to a test file. Several mocks may ask for the same one, such as `async` on their test, and it must
// be made once.
import { startOf } from '../../analyze/syntax/nodes.js';
import { nodesOf } from '../../analyze/syntax/tree.js';
import { spanOf } from '../../formats/nodes.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import type { Edit, Span } from '../../model/text.js';
import { applyEdits, contains, insert, remove } from '../../text/edits.js';
import { attachedCommentStart, dedent, indentAt, lineStart, lineTail, startsLine } from '../../text/layout.js';
import type { Source } from '../sources.js';

export interface Change {
  source: Source;
  /** Of the changes in one file that have the same key, one is made. */
  key: string;
  edits: readonly Edit[];
  /** A statement to move above the top-level statement that holds it. The edits inside it move along. */
  lifts?: Span;
  /** The file gets a top-level `await`. */
  waitsAtTop?: boolean;
  /** What to report, if the edited file is not a test. */
  finding?: Finding;
}

export const changeOf = (source: Source, ...edits: Edit[]): Change => ({
  source,
  key: edits.map(({ start, end, text }) => `${start} ${end} ${text}`).join(),
  edits,
});

const templatesIn = ({ tree }: Source): Span[] => nodesOf(tree, 'TemplateLiteral').map(({ node }) => spanOf(node));

/** Wraps the statements of a span in a block, such as `before(async () => {` and `})`, and indents them. */
export function wrapping(source: Source, span: Span, opening: string[], closing: string): Edit[] {
  const { text, style } = source;
  const margin = style.eol + indentAt(text, span.start);
  const end = lineTail(text, span.end) ?? span.end;
  const templates = templatesIn(source);
  const lineStarts = [...text.slice(span.start, end).matchAll(/\n(?![ \t]*\r?\n)/g)]
    .map(({ index }) => span.start + index + 1)
    .filter((at) => !templates.some((it) => it.start < at && at < it.end));
  return [
    insert(span.start, opening.join(margin) + margin + style.indent),
    ...lineStarts.map((at) => insert(at, style.indent)),
    insert(end, margin + closing),
  ];
}

/** Takes a statement out with its line, and with the blank line that would be left over. */
export function removalOf({ text }: Pick<Source, 'text'>, span: Span): Edit {
  const rest = /^[ \t]*\r?\n/.exec(text.slice(span.end, span.end + 80))?.[0];
  if (rest === undefined || !startsLine(text, span.start)) return remove(span);
  const [start, end] = [lineStart(text, span.start), span.end + rest.length];
  const blankAbove = /\n([ \t]*\r?\n)$/.exec(text.slice(Math.max(0, start - 80), start))?.[1];
  if (blankAbove && /^\s*(\}|$)/.test(text.slice(end, end + 80)))
    return remove({ start: start - blankAbove.length, end });
  const opensBlock = /(^|\{|\n)[ \t]*\r?\n$/.test(text.slice(Math.max(0, start - 80), start));
  const blank = opensBlock ? (/^[ \t]*\r?\n/.exec(text.slice(end, end + 80))?.[0].length ?? 0) : 0;
  return remove({ start, end: end + blank });
}

/** A statement to move up: its span with its comments, its edited and dedented code, and where it goes. */
function lifted(source: Source, statement: Span, edits: Edit[]): { span: Span; code: string; to: number } {
  const { text, tree } = source;
  const previousLineEnd = text.lastIndexOf('\n', text.slice(0, statement.start).search(/(\n[ \t]*\/\/.*)*\n[ \t]*$/));
  const start = attachedCommentStart(text, Math.max(previousLineEnd, 0), statement.start);
  const span = { start, end: lineTail(text, statement.end) ?? statement.end };
  const inner = [
    ...edits.filter((it) => contains(span, it)),
    ...dedent(text, span, indentAt(text, start), templatesIn(source)),
  ];
  const code = applyEdits(
    text.slice(start, span.end),
    inner.map((it) => ({ ...it, start: it.start - start, end: it.end - start })),
  );
  const index = tree.statements.findIndex(({ node }) => contains(spanOf(node), statement));
  const [previous, around] = [tree.statements[index - 1], tree.statements[index]];
  const top = around ? startOf(around.node) : 0;
  return { span, code, to: previous ? attachedCommentStart(text, spanOf(previous.node).end, top) : top };
}

/** The edits of one file. Lifted statements keep the order in which they are given. */
export function editsOf(source: Source, changes: readonly Change[]): Edit[] {
  const unique = [...new Map(changes.map((it) => [it.key, it])).values()];
  const edits = unique.flatMap((it) => it.edits);
  const moves = unique.flatMap(({ lifts }) => (lifts ? lifted(source, lifts, edits) : []));
  const { eol } = source.style;
  const arrivals = moves.map(({ code, to }, index) =>
    insert(to, code + (moves[index + 1]?.to === to ? eol : eol + eol)),
  );
  const gaps = moves.map(({ span }) => span).sort((a, b) => a.start - b.start);
  const joined = gaps.reduce<Span[]>((all, gap) => {
    const last = all.at(-1);
    const touches = last !== undefined && source.text.slice(last.end, gap.start).trim() === '';
    return touches ? [...all.slice(0, -1), { start: last.start, end: gap.end }] : [...all, gap];
  }, []);
  return [
    ...edits.filter((edit) => !joined.some((gap) => contains(gap, edit))),
    ...arrivals,
    ...joined.map((gap) => removalOf(source, gap)),
  ];
}
