import type { Member } from '../../src/model/facts/index.js';
import type { Shape } from '../../src/model/plan.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { replace } from '../../src/text/edits.js';
import { commentsIn } from '../../src/text/layout.js';
import { type Pair, printRecord } from '../../src/text/print.js';
import { writeLiteral } from './literal.js';
import { MemberWriter } from './members.js';
import { append, objectName, printRequireValue } from './tail.js';

/** Turns the members into named exports. If the shape has a default too, that is an object of them all. */
export function writeNamed(file: SourceFile, shape: Shape): void {
  const { members, assignment, literalDeclaration, alias, references } = file.facts.exports;
  const writer = new MemberWriter(file);
  const inLiteral = members.filter(({ form }) => form === 'property' || form === 'method');
  const literal = literalDeclaration ?? (assignment && { statement: assignment.statement, literal: assignment.value });
  if (literal) writeLiteral(file, writer, inLiteral, literal.statement, literal.literal);
  if (literalDeclaration && assignment) file.removeStatement(assignment.statement);
  if (alias) file.removeStatement(alias.statement);
  const groups = new Map<number, Member[]>();
  for (const member of members.slice(inLiteral.length))
    groups.set(member.value.start, [...(groups.get(member.value.start) ?? []), member]);
  for (const group of groups.values()) writeStatement(file, writer, group);
  for (const { read } of references) if (read) file.reword(read.span, writer.locals.get(read.name) ?? read.name);
  // `exports.a = exports.b = value` creates `b` first, and `Object.keys` shows that order.
  const inKeyOrder = [...inLiteral, ...[...groups.values()].flatMap((group) => group.slice().reverse())];
  if (shape.hasDefault)
    addObject(
      file,
      shape,
      inKeyOrder.map(({ name }): Pair => [name, writer.locals.get(name) ?? name]),
    );
}

function writeStatement(file: SourceFile, writer: MemberWriter, members: Member[]): void {
  const [first] = members;
  if (!first) return;
  if (first.variable) return writer.writeDeclarator(members);
  const { span, value } = first;
  const standsAboveIt =
    /^\s*$/.test(file.text.slice(span.end, value.declaredAt)) && span.end <= (value.declaredAt ?? 0);
  if (members.length === 1 && writer.canExportDeclaration(first) && (standsAboveIt || !file.hasCommentAbove(span))) {
    writer.exportDeclaration(first);
    return file.removeStatement(span);
  }
  const terminator = { start: value.end, end: span.end };
  const ending = writer.write(members, { start: span.start, end: value.end });
  const comments = commentsIn(file.slice(terminator))
    .map((comment) => ` ${comment}`)
    .join('');
  // Keep the author's semicolon before a line that starts with `(`, `[` or a backtick, which would continue this one.
  const isKept =
    ending === file.style.semicolon && file.text[span.end - 1] === ';' && /^\s*[([`]/.test(file.text.slice(span.end));
  if (!isKept && ending + comments !== file.slice(terminator)) file.edit(replace(terminator, ending + comments));
}

function addObject(file: SourceFile, { requireValue }: Shape, pairs: Pair[]): void {
  const { style, facts } = file;
  const record = printRecord(pairs, style);
  if (!requireValue) return append(file, [`export default ${record}${style.semicolon}`]);
  const local = facts.exports.alias?.name ?? facts.exports.assignment?.variable ?? objectName(file);
  append(file, [
    `const ${local} = ${record}${style.semicolon}`,
    `export default ${local}${style.semicolon}`,
    printRequireValue(file, local),
  ]);
}
