// Writes `export default` for a module whose value must stay one object, function or class.
import type { Assignment, ExportsReference, Value } from '../../src/model/facts/index.js';
import type { Shape } from '../../src/model/plan.js';
import { memberOf } from '../../src/model/queries.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { camelCase } from '../../src/support/identifiers.js';
import { insert, remove } from '../../src/text/edits.js';
import { type Pair, printExport, printRecord } from '../../src/text/print.js';
import { nameFunction, variableOf } from './members.js';
import { append, objectName, printRequireValue } from './tail.js';

/** Replaces each use of `exports` or `module.exports` with the variable that now holds the value. */
export function redirect(file: SourceFile, references: ExportsReference[], local: string, needsCast = false): void {
  for (const reference of references.filter(({ via }) => via !== 'alias')) {
    const isCast = needsCast && /[.[]/.test(file.text[reference.end] ?? '');
    const semicolon =
      !file.style.semicolon && file.facts.statements.some(({ start }) => start === reference.start) ? ';' : '';
    const code = isCast ? `${semicolon}(${local} as any)` : local;
    file.reword(reference, reference.shorthand ? `exports: ${code}` : code);
  }
}

/** Writes the default export, and after it the named exports that the shape also has. */
export class DefaultWriter {
  private readonly file: SourceFile;
  private readonly shape: Shape;
  /** Statements to add at the end of the file. */
  private readonly tail: string[] = [];
  /** The default export is the file's last statement, so that more exports can follow without a gap. */
  private endsWithExport = false;

  constructor(file: SourceFile, shape: Shape) {
    this.file = file;
    this.shape = shape;
  }

  write(): void {
    const { file, shape } = this;
    const { exports, exportEquals } = file.facts;
    const assignment = exports.assignment ?? (exportEquals && { ...exportEquals, synced: false });
    const local = assignment ? this.assigned(assignment) : exports.form === 'general' ? this.general() : this.filled();
    this.tail.push(...this.namedExports(local));
    if (local && shape.requireValue) this.tail.push(printRequireValue(file, local));
    append(file, this.tail, this.endsWithExport);
  }

  private statement(code: string): string {
    return code + this.file.style.semicolon;
  }

  /** Exports at the end of the file or, in a cycle, right after the declaration: an importer may read it early. */
  private exportVariable(local: string, declaredBy: (line: string) => void): void {
    if (this.file.module.inCycle) declaredBy(this.statement(`export default ${local}`));
    else this.tail.push(this.statement(`export default ${local}`));
  }

  /** For `exports.a = …` with no `module.exports =`: declares an empty object for those statements to fill. */
  private filled(): string | undefined {
    const { file, shape } = this;
    const { alias, references } = file.facts.exports;
    if (references.length === 0 && !alias && !shape.requireValue && shape.names.length === 0)
      return void this.tail.push(this.statement('export default {}'));
    const local = alias?.name ?? objectName(file);
    const declaration = this.statement(`const ${local}${file.module.typed ? ': any' : ''} = {}`);
    if (alias) file.reword(alias.statement, declaration);
    else file.header.addSetup(declaration);
    redirect(file, references, local);
    this.exportVariable(local, (line) =>
      alias ? file.edit(insert(alias.statement.end, file.style.eol + line)) : file.header.addSetup(line),
    );
    return local;
  }

  /** For any other form, such as `module.exports = …` inside an `if`: a variable stands in for `module.exports`. */
  private general(): string {
    const { file } = this;
    const { references, split, alwaysAssigned, redeclares, visible } = file.facts.exports;
    const local = objectName(file);
    const declare = (name: string, via: string, value: string): void => {
      const isAssigned = references.some((it) => it.via === via && it.assigned);
      const keyword = redeclares ? 'var' : isAssigned ? 'let' : 'const';
      file.header.addSetup(this.statement(`${keyword} ${name}${file.module.typed ? ': any' : ''}${value}`));
      redirect(
        file,
        references.filter((it) => it.via === via),
        name,
      );
    };
    declare(local, 'module', alwaysAssigned ? '' : ' = {}');
    // After `module.exports = …`, `exports` still holds the first object, so it needs a variable of its own.
    if (split) declare(file.names.fresh([`${local}Exports`, 'initialExports'], visible), 'exports', ` = ${local}`);
    this.tail.push(
      file.module.inCycle ? printExport([[local, 'default']], file.style) : this.statement(`export default ${local}`),
    );
    return local;
  }

  /** For one top-level `module.exports = value`. Returns the variable that holds the value, if there is one. */
  private assigned(assignment: Assignment): string | undefined {
    const { file, shape } = this;
    const { value, targets } = assignment;
    const mentions = file.facts.exports.references.filter(({ via }) => via !== 'alias');
    const needsLocal = mentions.length > 0 || shape.requireValue || shape.names.some((name) => !this.ownVariable(name));
    const isWrapped = this.keepNameless(assignment);
    const isDeclaration = !isWrapped && (value.kind === 'function' || value.kind === 'class');
    let local = this.nameOf(assignment, isDeclaration, mentions.length > 0);
    if (isDeclaration && needsLocal) local ??= this.giveName(value);
    const mustDeclare = !local && (needsLocal || (isDeclaration && value.name !== undefined));
    if (targets || mustDeclare) local = this.declare(assignment, local, mentions.length > 0);
    else this.exportInPlace(assignment, isDeclaration, isWrapped);
    if (local) redirect(file, mentions, local, file.module.typed);
    return local;
  }

  /**
   * `export default function () {}` has the `name` "default", where it was empty. If an importer reads `name`, write
   * `(0, function () {})`, which stays nameless. Returns whether it did.
   */
  private keepNameless({ value, variable }: Assignment): boolean {
    const { file } = this;
    if (!this.shape.staysNameless || value.name || variable) return false;
    const isFunction = /^(async\b|function\b|class\b|\([^]*=>|\w+\s*=>)/.test(file.slice(value));
    if (isFunction) file.edit(insert(value.start, '(0, '), insert(value.end, ')'));
    return isFunction;
  }

  /** The name that the value has already, unless that is taken or shadowed. */
  private nameOf({ value, variable }: Assignment, isDeclaration: boolean, isMentioned: boolean): string | undefined {
    const { file } = this;
    const { visible } = file.facts.exports;
    const own =
      isDeclaration && value.name && file.names.isFree(value.name, visible) ? file.names.claim(value.name) : undefined;
    const existing = variableOf(file, value);
    return variable ?? own ?? (existing && !(isMentioned && visible.includes(existing)) ? existing : undefined);
  }

  private giveName(value: Value): string | undefined {
    if (value.nameAt === undefined || this.file.module.typed) return undefined;
    const local = objectName(this.file);
    nameFunction(this.file, value, value.nameAt, local);
    return local;
  }

  private declare({ statement, value, targets }: Assignment, known: string | undefined, isMentioned: boolean): string {
    const { file } = this;
    const local = known ?? objectName(file);
    if (targets) for (const span of targets) file.reword(span, '');
    else
      file.reword(
        { start: statement.start, end: value.start },
        `const ${local}${file.module.typed && isMentioned ? ': any' : ''} = `,
      );
    this.exportVariable(local, (line) => file.edit(insert(statement.end, file.style.eol + line)));
    return local;
  }

  private exportInPlace({ statement, value }: Assignment, isDeclaration: boolean, isWrapped: boolean): void {
    const { file } = this;
    // After `export default`, a value such as `function () {}.bind(x)` would be parsed as a declaration.
    const needsParentheses =
      !isDeclaration &&
      !isWrapped &&
      /^(async\s+)?function\b|^class\b/.test(file.text.slice(value.start, value.start + 20));
    file.reword(
      { start: statement.start, end: value.start },
      needsParentheses ? 'export default (' : 'export default ',
    );
    if (needsParentheses) file.edit(insert(value.end, ')'));
    const terminator = { start: value.end, end: statement.end };
    if (isDeclaration && file.slice(terminator) === ';') file.edit(remove(terminator));
    this.endsWithExport =
      !isDeclaration && file.facts.statements.at(-1)?.start === statement.start && !file.slice(value).includes('\n');
  }

  /** The top-level variable behind a member, as in `exports.a = a`, if the member never changes afterwards. */
  private ownVariable(name: string): string | undefined {
    const { unsettled } = this.file.facts.exports;
    const member = memberOf(this.file.module, name);
    return member && !unsettled.includes(name) && !unsettled.includes('*')
      ? variableOf(this.file, member.value)
      : undefined;
  }

  /** `export { a }` for members that have a variable, and `export const { b } = value` for the others. */
  private namedExports(local: string | undefined): string[] {
    const { file } = this;
    const [listed, direct, renamed]: [Pair[], Pair[], Pair[]] = [[], [], []];
    for (const name of this.shape.names) {
      const variable = this.ownVariable(name);
      if (variable) listed.push([variable, name]);
      else if (file.names.isFree(name)) direct.push([name, file.names.claim(name)]);
      else {
        const copy = file.names.fresh([`${camelCase(name)}Export`, 'member']);
        renamed.push([name, copy]);
        listed.push([copy, name]);
      }
    }
    const take = (pairs: Pair[], keyword: string): string[] =>
      pairs.length > 0 ? [this.statement(`${keyword} ${printRecord(pairs, file.style)} = ${local}`)] : [];
    return [
      ...take(direct, 'export const'),
      ...take(renamed, 'const'),
      ...(listed.length > 0 ? [printExport(listed, file.style)] : []),
    ];
  }
}
