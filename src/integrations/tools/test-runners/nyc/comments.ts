// Translates `/* istanbul ignore … */` comments, which c8 does not know. Istanbul's apply to the next piece of syntax,
// and c8's count lines.
import type * as t from '@babel/types';
import { endOf, startOf } from '../../../../analyze/syntax/nodes.js';
import { parseSource } from '../../../../analyze/syntax/parse.js';
import type { Edit } from '../../../../model/text.js';
import { applyEdits, insert, replace } from '../../../../text/edits.js';
import { indentAt, startsLine } from '../../../../text/layout.js';
import { childrenOf } from '../../../../analyze/syntax/children.js';

const HINT = /^\s*istanbul ignore (next|if|else|file)\b\s*(.*?)\s*$/s;

/** The outermost node that starts first after an offset. */
function nodeAfter(node: t.Node, at: number): t.Node | undefined {
  const child = childrenOf(node).find((it) => endOf(it) > at);
  return child && (startOf(child) >= at ? child : nodeAfter(child, at));
}

const linesIn = (text: string, start: number, end: number): number => text.slice(start, end).split('\n').length;

/** Replaces the comment with `c8 ignore next`, or with a `start` and `stop` pair, so that it covers `node`. */
function ignoring(text: string, comment: t.Comment, node: t.Node, c8Comment: (hint: string) => string): Edit[] {
  const span = { start: startOf(comment), end: endOf(comment) };
  const lines = linesIn(text, span.end, endOf(node));
  // On a line of its own, `next` counts from the line below.
  if (startsLine(text, span.start) && linesIn(text, span.end, startOf(node)) > 1)
    return [replace(span, c8Comment(lines > 2 ? `next ${lines - 1}` : 'next'))];
  return lines === 1
    ? [replace(span, c8Comment('next'))]
    : [replace(span, c8Comment('start')), insert(endOf(node), ' /* c8 ignore stop */')];
}

/** For `istanbul ignore if` and `else`. An `else` that is not written needs nothing: V8 counts no branch for it. */
function ignoringBranch(
  text: string,
  comment: t.Comment,
  branch: t.Node | null | undefined,
  c8Comment: (hint: string) => string,
): Edit[] {
  if (!branch) return [];
  const isBelow = startsLine(text, startOf(comment)) && linesIn(text, endOf(comment), startOf(branch)) === 2;
  if (isBelow) return ignoring(text, comment, branch, c8Comment);
  const margin = (text.includes('\r\n') ? '\r\n' : '\n') + indentAt(text, endOf(branch));
  return [insert(startOf(branch), '/* c8 ignore start */ '), insert(endOf(branch), `${margin}/* c8 ignore stop */`)];
}

export function withC8Comments(path: string, text: string): string {
  const parsed = text.includes('istanbul ignore') && !text.includes('c8 ignore') ? parseSource(path, text) : undefined;
  if (!parsed || !('ast' in parsed)) return text;
  const edits = (parsed.ast.comments ?? []).flatMap((comment): Edit[] => {
    const [, kind, reason] = HINT.exec(comment.value) ?? [];
    const c8Comment = (hint: string): string =>
      `/* c8 ignore ${hint} */${reason ? ` /* ${reason.replace(/^[-:\s]+/, '')} */` : ''}`;
    if (kind === 'file') return [replace({ start: startOf(comment), end: endOf(comment) }, c8Comment('start'))];
    const node = kind === undefined ? undefined : nodeAfter(parsed.ast.program, endOf(comment));
    if (!node || kind === 'next') return node ? ignoring(text, comment, node, c8Comment) : [];
    return node.type === 'IfStatement'
      ? ignoringBranch(text, comment, kind === 'if' ? node.consequent : node.alternate, c8Comment)
      : [];
  });
  return applyEdits(text, edits);
}
