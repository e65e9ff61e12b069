import { isBuiltin } from '../model/builtins.js';
import type { FileFacts, Load } from '../model/facts/index.js';
import type { Edit, Span, Style } from '../model/text.js';
import { firstFailing } from '../support/collections.js';
import { contains, insert, replace } from '../text/edits.js';
import {
  attachedCommentStart,
  GAP,
  lineStart,
  lineTail,
  nextToken,
  removeStatement,
  startsLine,
} from '../text/layout.js';

/** An import statement that a file gets. */
export interface HeaderImport {
  /** Where its require stood. Imports keep that order. */
  at: number;
  /** Called only when the file is rendered, since names may be added to the statement until then. */
  print(): string;
  /**
   * The top-level statement that it replaces. Several imports share one for `const a = require('a'), b = require('b')`.
   */
  replaces?: Span;
}

/**
 * A comment about the whole file, which must stay above the imports: a licence, `// @flow`, `// @ts-check`, Jest's
 * `@jest-environment`, ESLint's `eslint-disable` and `global`, TypeScript's `/// <reference>`, and the like.
 */
const FILE_COMMENT =
  /^\/\*!|copyright|licen[cs]e|\(c\)|@(file|module|author|flow|ts-|jsx|\w+-environment|preserve|generated)|[a-z]lint|jshint|^\/\/\/ ?<|^\/\* ?globals?\b|prettier|istanbul ignore file/i;

/**
 * Lays out the top of a file: the imports in one block, then helper functions, then set-up lines such as the bridge.
 */
export class Header {
  private readonly imports: HeaderImport[] = [];
  private readonly helpers = new Set<string>();
  private readonly setup: string[] = [];
  /** Statements that are removed or stay imports, and so do not end the block. */
  private readonly transparent = new Set<number>();
  private readonly text: string;
  private readonly facts: FileFacts;
  private readonly style: Style;

  constructor(text: string, facts: FileFacts, style: Style) {
    this.style = style;
    this.text = text;
    this.facts = facts;
  }

  addImport(entry: HeaderImport): void {
    this.imports.push(entry);
  }

  /** Adds a statement that runs right after the imports. The same line is added only once. */
  addSetup(line: string): void {
    if (!this.setup.includes(line)) this.setup.push(line);
  }

  /** Adds a function that the set-up lines call. It goes between the imports and those lines. */
  addHelper(code: string): void {
    this.helpers.add(code);
  }

  /** Says that a statement is being removed, so that the block of imports goes on past it. */
  skip({ start }: Span): void {
    this.transparent.add(start);
  }

  /** Where a new import of a builtin goes: before the first load of another module that has no comment above it. */
  placeForBuiltin(): number {
    const { loads, statements } = this.facts;
    const statementOf = ({ span }: Load): Span | undefined =>
      statements[firstFailing(statements, ({ end }) => end <= span.start)];
    const own = loads.filter(
      ({ specifier, timing, kind }) => timing === 'top' && kind !== 'type' && specifier && !isBuiltin(specifier),
    );
    const placeBefore = (statement: Span): number[] => {
      const previous = statements[statements.indexOf(statement) - 1];
      const isBare = /^\s*$/.test(this.text.slice(previous?.end ?? this.commentStart(statement), statement.start));
      return isBare ? [previous?.end ?? statement.start] : [];
    };
    return Math.min(this.text.length, ...own.flatMap((load) => statementOf(load) ?? []).flatMap(placeBefore));
  }

  /** The start of the comments that belong to a top-level statement, and not to the file. */
  commentStart({ start }: Span): number {
    const { statements, directives } = this.facts;
    const previous = statements[firstFailing(statements, ({ end }) => end <= start) - 1] ?? directives.at(-1);
    const shebang = this.text.startsWith('#!') ? this.text.indexOf('\n') : 0;
    const from = attachedCommentStart(this.text, previous?.end ?? shebang, start);
    if (statements[0]?.start !== start) return from;
    const comments = [...this.text.slice(from, start).matchAll(/\/\*[^]*?\*\/|(?:\/\/.*\s*)+/g)];
    // `// eslint-disable-next-line` belongs to the statement.
    const last = comments.findLast(([comment]) => FILE_COMMENT.test(comment) && !/next-line/.test(comment));
    return last
      ? Math.min(
          start,
          from +
            last.index +
            last[0].length +
            (/^\s*/.exec(this.text.slice(from + last.index + last[0].length))?.[0].length ?? 0),
        )
      : from;
  }

  edits(): Edit[] {
    if (this.imports.length + this.setup.length === 0) return [];
    const { facts } = this;
    const { eol } = this.style;
    const existing = facts.loads.filter(({ clause }) => clause).map(({ span }) => span);
    const groups = this.groups();
    const starts = new Set([
      ...this.transparent,
      ...existing.map(({ start }) => start),
      ...groups.flatMap(({ replaces }) => replaces?.start ?? []),
    ]);
    const firstOther = facts.statements.findIndex(({ start }) => !starts.has(start));
    const block = facts.statements.slice(0, firstOther === -1 ? undefined : firstOther);
    const blockEnd = block.at(-1)?.end ?? 0;
    const edits: Edit[] = [];
    const moved: string[] = [];
    for (const { at, replaces, print } of groups) {
      // Moving up past an import that is already there would change the order of loading.
      const staysPut = at < blockEnd || existing.some(({ start }) => start >= blockEnd && start < at);
      if (staysPut && replaces) edits.push(replace(replaces, print()));
      else if (staysPut) edits.push(insert(facts.statements.find(({ end }) => end > at)?.start ?? at, print() + eol));
      else moved.push(replaces ? this.move(replaces, print(), edits, moved.length + block.length > 0) : print());
    }
    const paragraphs = [moved, [...this.helpers], this.setup]
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join(eol));
    if (paragraphs.length === 0) return [...edits, ...this.blankLineAfter(blockEnd, groups)];
    const body = paragraphs.join(eol + eol);
    return block.length === 0
      ? [this.atTop(body), ...edits]
      : [...edits, this.afterBlock(blockEnd, body, moved.length > 0)];
  }

  /** Separates requires that became imports in place from code that starts on the very next line. */
  private blankLineAfter(blockEnd: number, groups: HeaderImport[]): Edit[] {
    const end = lineTail(this.text, blockEnd);
    const isCrowded = end !== undefined && /^[ \t]*\r?\n[ \t]*[^\s<]/.test(this.text.slice(end, end + 200));
    return isCrowded && groups.some(({ replaces }) => replaces && replaces.end <= blockEnd)
      ? [insert(end, this.style.eol)]
      : [];
  }

  private afterBlock(blockEnd: number, body: string, continuesBlock: boolean): Edit {
    const { text } = this;
    const { eol } = this.style;
    const end = lineTail(text, blockEnd);
    const isSpaced = /^[ \t]*(\r?\n[ \t]*(\r?\n|$)|$)/.test(text.slice(end ?? blockEnd));
    const after = end === undefined ? eol : isSpaced ? '' : `${eol}${GAP}${eol}`;
    return insert(end ?? blockEnd, (continuesBlock ? eol : eol + eol) + body + after);
  }

  /** The imports in order, with those that replace one statement joined. */
  private groups(): HeaderImport[] {
    const groups: HeaderImport[] = [];
    for (const entry of this.imports.slice().sort((a, b) => a.at - b.at)) {
      const last = groups.at(-1);
      if (!last?.replaces || last.replaces.start !== entry.replaces?.start) groups.push(entry);
      else groups[groups.length - 1] = { ...last, print: () => last.print() + this.style.eol + entry.print() };
    }
    return groups;
  }

  /** Takes a statement out of its place, and returns its import with the comments that belong to it. */
  private move(statement: Span, code: string, edits: Edit[], keepsBlankLine: boolean): string {
    const { text } = this;
    const { eol } = this.style;
    const start = this.commentStart(statement);
    const end = lineTail(text, statement.end) ?? statement.end;
    const removal = removeStatement(text, { start: statement.end, end: statement.end }, eol);
    edits.push(replace({ start, end }, removal.text));
    const isParagraph =
      keepsBlankLine &&
      start < statement.start &&
      /\n[ \t]*\r?\n[ \t]*$/.test(text.slice(Math.max(0, start - 40), start));
    return (isParagraph ? eol : '') + text.slice(start, statement.start) + code + text.slice(statement.end, end);
  }

  private atTop(body: string): Edit {
    const { text, facts } = this;
    const { eol } = this.style;
    const [first] = facts.statements;
    const statement = facts.guards.find((guard) => first && contains(guard.statement, first))?.statement ?? first;
    if (!statement) return insert(text.length, `${/(^|\n)$/.test(text) ? '' : eol}${body}${eol}`);
    const start = statement === first ? this.commentStart(statement) : statement.start;
    // Without semicolons, a first statement such as `(function () {})()` would continue the last added line.
    const needsSemicolon =
      !this.style.semicolon && /[([`]/.test(text[nextToken(text, start)] ?? '') && text[start - 1] !== ';';
    const opener = text[start - 1] === ';' && startsLine(text, start - 1) ? start - 1 : start;
    return insert(
      startsLine(text, opener) ? lineStart(text, opener) : opener,
      body + (needsSemicolon ? ';' : '') + eol + eol,
    );
  }
}
