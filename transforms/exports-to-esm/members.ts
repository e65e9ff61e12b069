// Writes single members, such as `exports.a = …` or a property of `module.exports = { … }`, as named exports.
import type { Member, Value } from '../../src/model/facts/index.js';
import { edgeOf } from '../../src/model/plan.js';
import type { Span } from '../../src/model/text.js';
import { namesFor } from '../../src/rewrite/names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { camelCase, upperFirst } from '../../src/support/identifiers.js';
import { insert, replace } from '../../src/text/edits.js';
import { type Pair, printExport } from '../../src/text/print.js';
import { printReexport, reexportedLoads } from './reexports.js';

/** Variable names for exports that are reserved words: `exports.delete` gives `export { remove as delete }`. */
const SYNONYMS = new Map([
  ['delete', 'remove'],
  ['new', 'create'],
]);

/** The variable that already holds an exported value and is never assigned again, if there is one. */
export function variableOf(file: SourceFile, value: Value): string | undefined {
  const edge = edgeOf(file.module, value);
  const span = edge?.load.site;
  const inlined = edge && file.inlined.get(edge.index);
  const isJustThat = span && value.end === (span.member?.outer ?? span.outer).end;
  return inlined && isJustThat ? inlined : value.kind === 'identifier' && value.settled ? value.name : undefined;
}

/** Writes one file's members, and remembers the variable that each one gets. */
export class MemberWriter {
  /** The variable behind each exported name. */
  readonly locals = new Map<string, string>();
  private readonly file: SourceFile;
  private readonly reexported: Set<number | undefined>;
  /** The members that the file reads itself, as `exports.a`. */
  private readonly read: Set<string | undefined>;
  /** The offsets of the declarations that have been given `export`. */
  private readonly exportedAt = new Set<number>();

  constructor(file: SourceFile) {
    this.file = file;
    this.reexported = reexportedLoads(file);
    this.read = new Set(file.facts.exports.references.map(({ read }) => read?.name));
  }

  /** The variable that a member can be exported as, without a declaration of its own. */
  existingVariable(member: Member): string | undefined {
    const variable = member.variable?.name ?? variableOf(this.file, member.value);
    const isHidden =
      variable === member.name
        ? member.shadowed
        : this.read.has(member.name) && this.file.facts.exports.visible.includes(variable ?? '');
    return isHidden ? undefined : variable;
  }

  canExportDeclaration(member: Member): boolean {
    return member.value.declaredAt !== undefined && !member.variable && this.existingVariable(member) === member.name;
  }

  /** Puts `export` on the variable's own declaration. */
  exportDeclaration({ name, value }: Member): void {
    this.locals.set(name, name);
    if (value.declaredAt === undefined || this.exportedAt.has(value.declaredAt)) return;
    this.exportedAt.add(value.declaredAt);
    this.file.edit(insert(value.declaredAt, 'export '));
  }

  /**
   * Rewrites `span`, which holds the members' value, as statements. Returns what must follow the value,
   * which the caller puts in place of the old terminator.
   */
  write(members: Member[], span: Span): string {
    const { file } = this;
    const [first] = members;
    if (!first) return '';
    const edge = edgeOf(file.module, first.value);
    if (edge && this.reexported.has(edge.index)) {
      file.reword(
        span,
        printReexport(
          file,
          edge,
          members.map(({ name }) => name),
        ),
      );
      return '';
    }
    const variables = members.map((member) => this.existingVariable(member));
    if (variables[0] !== undefined && !variables.includes(undefined)) {
      file.reword(span, this.listOf(members, variables[0]));
      return '';
    }
    return this.declare(members, first, span.start);
  }

  /** Rewrites `const local = exports.name = value`. */
  writeDeclarator(members: Member[]): void {
    const { file } = this;
    const [first] = members;
    if (!first?.variable) return;
    const { name: variable, alone, targets } = first.variable;
    for (const span of targets) file.reword(span, '');
    const isExported = alone && members.some((member) => member.name === variable && !member.shadowed);
    if (isExported) file.edit(insert(first.span.start, 'export '));
    if (isExported) this.locals.set(variable, variable);
    const lines = members
      .filter(({ name }) => !isExported || name !== variable)
      .map((member) => {
        const local = this.existingVariable(member) ?? this.freshLocal(member);
        const copy = local === variable ? '' : `const ${local} = ${variable}${file.style.semicolon}${file.style.eol}`;
        return file.style.eol + copy + this.listOf([member], local);
      });
    if (lines.length > 0) file.edit(insert(first.span.end, lines.join('')));
  }

  /** Prints `export { local as name }` for the members, and records their variable. */
  listOf(members: Member[], local: string): string {
    for (const { name } of members) this.locals.set(name, local);
    return printExport(
      members.map(({ name }): Pair => [local, name]),
      this.file.style,
    );
  }

  private freshLocal({ name, value }: Member): string {
    const { names, facts, module } = this.file;
    const { base } = namesFor(module.path);
    const word = camelCase(name);
    const candidates = [
      value.kind === 'identifier' ? undefined : value.name,
      word === name ? undefined : word,
      SYNONYMS.get(word),
      base === word ? undefined : base + upperFirst(word),
      `${word}Export`,
    ];
    return names.fresh(value.kind === 'identifier' ? [`${word}Export`] : candidates, facts.exports.visible);
  }

  /** Rewrites what comes before the value. Returns whether the value has become a function or class declaration. */
  private writeHead({ value, method }: Member, start: number, prefix: string, local: string): boolean {
    const { file } = this;
    if (method) {
      file.reword(
        { start, end: method.keyEnd },
        `${prefix}${method.async ? 'async ' : ''}function${method.generator ? '*' : ''} ${local}`,
      );
      return true;
    }
    const isDeclaration = (value.kind === 'function' || value.kind === 'class') && (value.name ?? local) === local;
    // A value that starts a line of its own still does.
    const gap = /=(\r?\n[ \t]*)$/.exec(file.text.slice(start, value.start))?.[1] ?? ' ';
    file.reword({ start, end: value.start }, isDeclaration ? prefix : `${prefix}const ${local} =${gap}`);
    if (isDeclaration && value.nameAt !== undefined) nameFunction(file, value, value.nameAt, local);
    return isDeclaration;
  }

  private declare(members: Member[], first: Member, start: number): string {
    const { file } = this;
    if (
      members.length === 1 &&
      first.name === 'default' &&
      !first.method &&
      !this.read.has('default') &&
      first.value.kind !== 'function' &&
      first.value.kind !== 'class'
    ) {
      file.reword({ start, end: first.value.start }, 'export default ');
      return file.style.semicolon;
    }
    const own = members.find(({ name }) => file.names.isFree(name) && !members.some(({ shadowed }) => shadowed));
    const local = own ? file.names.claim(own.name) : this.freshLocal(first);
    const isDeclaration = this.writeHead(first, start, own ? 'export ' : '', local);
    if (own) this.locals.set(own.name, local);
    const others = members.filter((member) => member !== own);
    const isLong = file.slice(first.value).includes('\n');
    return (
      (isDeclaration ? '' : file.style.semicolon) +
      (others.length > 0 ? file.style.eol.repeat(isLong ? 2 : 1) + this.listOf(others, local) : '')
    );
  }
}

/** Gives an anonymous function or class a name. */
export function nameFunction(file: SourceFile, { kind }: Value, at: number, name: string): void {
  const { text, style } = file;
  // `function (` becomes `function name(`: most styles with a space in the first have none in the second.
  const dropsSpace = kind === 'function' && text[at] === ' ' && text[at + 1] === '(' && !style.spaceAfterName;
  file.edit(replace({ start: at, end: dropsSpace ? at + 1 : at }, ` ${name}`));
}
