import type { Member } from '../../src/model/facts/index.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { replace } from '../../src/text/edits.js';
import type { Span } from '../../src/model/text.js';
import { GAP, commentsIn, dedent, indentAt, lineTail, startsLine } from '../../src/text/layout.js';
import { printName } from '../../src/text/print.js';
import type { MemberWriter } from './members.js';
import { reexportedLoads } from './reexports.js';

/** Turns `module.exports = { … }` into named exports. */
export function writeLiteral(
  file: SourceFile,
  writer: MemberWriter,
  members: Member[],
  statement: Span,
  literal: Span,
): void {
  const reexported = reexportedLoads(file);
  const areVariables = members.every((member) => writer.existingVariable(member) && !reexported.has(member.value.load));
  if (!areVariables) return splitIntoStatements(file, writer, members, statement);
  const hasComments = commentsIn(file.slice(statement)).length > 0 || file.hasCommentAbove(statement);
  if (members.length > 0 && (hasComments || !members.every((member) => writer.canExportDeclaration(member)))) {
    return writeList(file, writer, members, statement, literal);
  }
  for (const member of members) writer.exportDeclaration(member);
  file.removeStatement(statement);
}

/** The literal keeps its layout and comments as an export list. */
function writeList(file: SourceFile, writer: MemberWriter, members: Member[], statement: Span, literal: Span): void {
  file.reword({ start: statement.start, end: literal.start }, 'export ');
  for (const member of members) {
    const local = writer.existingVariable(member) ?? '';
    const code = local === member.name ? local : `${local} as ${printName(member.name, file.style)}`;
    writer.locals.set(member.name, local);
    if (code !== file.slice(member.span)) file.reword(member.span, code);
  }
}

/** Turns each property into a statement such as `export const a = 1`, one indent further out. */
function splitIntoStatements(file: SourceFile, writer: MemberWriter, members: Member[], statement: Span): void {
  const { text, style } = file;
  const start = members[0]?.span.start ?? 0;
  const indent = startsLine(text, start) ? indentAt(text, start) : '';
  let [previous, ending, wasLong] = [statement.start, '', false];
  for (const [index, member] of members.entries()) {
    const { span } = member;
    const isLong = file.slice(span).includes('\n');
    const gap = layOutGap(text.slice(previous, span.start), indent, style.eol, index === 0, isLong || wasLong);
    file.edit(replace({ start: previous, end: span.start }, ending + gap));
    const isDocumented = commentsIn(gap).length > 0 || /^\s*,?[ \t]*\/[/*]/.test(text.slice(span.end, span.end + 40));
    ending = '';
    if (writer.canExportDeclaration(member) && !isDocumented) {
      writer.exportDeclaration(member);
      file.edit(replace(span, GAP));
    } else {
      ending = writer.write([member], span);
      file.editAll(dedent(text, span, indent, file.facts.multilineLiterals));
    }
    [previous, wasLong] = [span.end, isLong];
  }
  const closing = layOutGap(text.slice(previous, statement.end), indent, style.eol, false, false).trimEnd();
  const closesLine = closing.includes('//') && lineTail(text, statement.end) === undefined ? style.eol : '';
  file.edit(replace({ start: previous, end: statement.end }, ending + closing + closesLine));
}

/** What stands between two statements that were properties: the old comments and blank lines, without the comma. */
function layOutGap(gap: string, indent: string, eol: string, isFirst: boolean, wantsBlankLine: boolean): string {
  const comments = commentsIn(gap);
  let [result, from] = ['', 0];
  const lineBreak = (between: string, isOpening: boolean): string => {
    if (isFirst && isOpening) return '';
    return /\n[ \t]*\r?\n/.test(between) || (wantsBlankLine && isOpening) ? eol + eol : eol;
  };
  let isOpening = true;
  for (const comment of comments) {
    const at = gap.indexOf(comment, from);
    const between = gap.slice(from, at);
    const endsLine = !isFirst && from === 0 && !between.includes('\n');
    result +=
      (endsLine ? ' ' : lineBreak(between, isOpening)) + (indent ? comment.replaceAll(`\n${indent}`, '\n') : comment);
    isOpening &&= endsLine;
    from = at + comment.length;
  }
  return result + lineBreak(gap.slice(from), isOpening);
}
