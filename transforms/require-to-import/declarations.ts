// Turns `const a = require('a'), { b } = require('b')` into imports, and keeps other declarators and all comments.
import type { Declarator } from '../../src/model/facts/index.js';
import type { Edge } from '../../src/model/plan.js';
import type { Span } from '../../src/model/text.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { applyEdits, replace } from '../../src/text/edits.js';
import { commentsIn, GAP, indentAt, lineTail, removeStatement, keptComments } from '../../src/text/layout.js';
import { type ImportSet, isUntyped, type Placement, type WantedNames } from '../../src/rewrite/import-set.js';

/** A declarator that an import can replace, with the names to import. */
export interface Importable {
  edge: Edge;
  declarator: Declarator;
  wanted: WantedNames;
}

/** A declarator that stays, with its place among all. */
interface Kept {
  index: number;
  span: Span;
}

/** The import that can take the place of a require's declarator, if there is one. */
export function importableOf(edge: Edge): Importable | undefined {
  const { view, load, from } = edge;
  const { declarator, member } = load.site ?? {};
  // In TypeScript the variable was `any`, which an import of a typed module is not.
  if (!declarator || !view || view.madeWith || (from.typed && !declarator.typedAsModule && !isUntyped(edge)))
    return undefined;
  const { name, properties } = declarator;
  if (name && member)
    return view.has(member.name) ? { edge, declarator, wanted: { named: [[member.name, name]] } } : undefined;
  if (name) return { edge, declarator, wanted: { whole: name } };
  if (member || !properties?.every(({ key }) => view.has(key))) return undefined;
  return { edge, declarator, wanted: { named: properties.map(({ key, local }) => [key, local]) } };
}

/** The comments between two declarators: those that end the first one's line, and those above the second. */
function splitGap(gap: string): { trailing: string; leading: string[] } {
  const comments = commentsIn(gap);
  const lineEnd = gap.indexOf('\n');
  const isTrailing = lineEnd !== -1 && comments[0] !== undefined && gap.indexOf(comments[0]) < lineEnd;
  return { trailing: isTrailing ? ` ${comments[0]}` : '', leading: comments.slice(isTrailing ? 1 : 0) };
}

/** Rewrites one `var`, `let` or `const` statement, some of whose declarators become imports. */
export class DeclarationRewriter {
  private readonly file: SourceFile;
  private readonly first: Declarator;
  private readonly gaps: ReturnType<typeof splitGap>[];

  constructor(file: SourceFile, first: Declarator) {
    this.file = file;
    this.first = first;
    const { all, declaration } = first;
    const gapBefore = (span: Span, index: number): string =>
      file.text.slice(all[index - 1]?.end ?? declaration.start, span.start);
    this.gaps = all.map((span, index) =>
      index === 0 ? { trailing: '', leading: commentsIn(gapBefore(span, 0)) } : splitGap(gapBefore(span, index)),
    );
  }

  /**
   * `items` get imports. `present` are declarators whose variables an earlier import gives already, so they just go.
   */
  rewrite(items: Importable[], present: Importable[], imports: ImportSet): void {
    const { file, first } = this;
    const gone = new Set([...items, ...present].map(({ declarator }) => declarator.index));
    const isWhole = gone.size === first.all.length;
    const replaces = isWhole && !first.nested ? first.declaration : undefined;
    const isDocumented =
      replaces && (file.hasCommentAbove(replaces) || lineTail(file.text, replaces.end) !== replaces.end);
    const added = items.map((item) =>
      imports.add(item.edge, item.wanted, { ...this.placementOf(item, isDocumented === true), replaces }),
    );
    if (!isWhole) return this.keepOthers(gone);
    if (replaces && added.includes(true)) return;
    // The imports have taken the comments of their declarators along.
    const removal = removeStatement(file.text, first.declaration, file.style.eol);
    file.edit(items.length > 0 ? { ...removal, text: removal.text.slice(removal.text.indexOf(GAP)) } : removal);
    if (replaces) file.header.skip(replaces);
  }

  /** The comments and layout that an import takes over from its declarator. In a pattern, `a: b` becomes `a as b`. */
  private placementOf({ declarator }: Importable, keepsApart: boolean): Placement {
    const { file } = this;
    const { eol } = file.style;
    const { index, target, properties, all } = declarator;
    const leading = this.gaps[index]?.leading.map((comment) => comment + eol).join('') ?? '';
    const glue = file.text.slice(target.end, index === all.length - 1 ? declarator.declaration.end : all[index]?.end);
    const placement = {
      before: leading + keptComments(glue, eol),
      after: this.gaps[index + 1]?.trailing,
      apart: keepsApart,
    };
    const pattern = file.slice(target);
    if (!properties || !/\n|\/[/*]/.test(pattern)) return placement;
    const colons = properties.filter(({ colon }) => colon.end > colon.start);
    const edits = colons.map(({ colon }) =>
      replace(
        { start: colon.start - target.start, end: colon.end - target.start },
        ` as ${keptComments(file.slice(colon), eol)}`,
      ),
    );
    return {
      ...placement,
      clause: applyEdits(pattern, edits).replaceAll(`\n${indentAt(file.text, target.start)}`, '\n'),
    };
  }

  /** Cuts the `gone` declarators out of the declaration, and repairs the keyword, commas and semicolon of the rest. */
  private keepOthers(gone: Set<number>): void {
    let previous: Kept | undefined;
    for (const [index, span] of this.first.all.entries()) {
      if (gone.has(index)) continue;
      if (previous) this.join(previous, { index, span });
      else if (index > 0) this.open({ index, span });
      previous = { index, span };
    }
    if (previous && previous.index < this.first.all.length - 1) this.close(previous);
  }

  private commentsAbove(index: number, indent: string): string {
    return this.gaps[index]?.leading.map((comment) => comment + this.file.style.eol + indent).join('') ?? '';
  }

  private commentAfter(index: number): string {
    return this.gaps[index + 1]?.trailing ?? '';
  }

  private open({ index, span }: Kept): void {
    const { declaration, keyword } = this.first;
    const leading = this.commentsAbove(index, indentAt(this.file.text, declaration.start));
    this.file.edit(replace({ start: declaration.start, end: span.start }, `${leading}${keyword} `));
  }

  private join(previous: Kept, { index, span }: Kept): void {
    const { file } = this;
    if (index === previous.index + 1) return;
    const between = { start: previous.span.end, end: span.start };
    const indent = indentAt(file.text, span.start);
    const separator = file.slice(between).includes('\n')
      ? this.commentAfter(previous.index) + file.style.eol + indent
      : ' ';
    file.edit(replace(between, `,${separator}${this.commentsAbove(index, indent)}`));
  }

  private close({ index, span }: Kept): void {
    const { file } = this;
    const { end } = this.first.declaration;
    const trailing = this.commentAfter(index);
    const closesLine = trailing && lineTail(file.text, end) === undefined ? file.style.eol : '';
    file.edit(replace({ start: span.end, end }, (file.text[end - 1] === ';' ? ';' : '') + trailing + closesLine));
  }
}
