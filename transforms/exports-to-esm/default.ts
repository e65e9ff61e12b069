import type { Assignment, ExportsReference, Value } from '../../src/model/facts/index.js';
import type { Shape } from '../../src/model/plan.js';
import { memberOf } from '../../src/model/queries.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { camelCase } from '../../src/support/identifiers.js';
import { insert, remove } from '../../src/text/edits.js';
import { type Pair, printExport, printRecord } from '../../src/text/print.js';
import { nameFunction, variableOf } from './members.js';
import { append, objectName, printRequireValue } from './tail.js';

/** Points each mention of the exports at the variable that now holds them. */
export function redirect(file: SourceFile, references: ExportsReference[], local: string, needsCast = false): void {
  for (const reference of references.filter(({ via }) => via !== 'alias')) {
    const isCast = needsCast && /[.[]/.test(file.text[reference.end] ?? '');
    const guard =
      !file.style.semicolon && file.facts.statements.some(({ start }) => start === reference.start) ? ';' : '';
    const code = isCast ? `${guard}(${local} as any)` : local;
    file.reword(reference, reference.shorthand ? `exports: ${code}` : code);
  }
}

/** Writes a module whose value is one object, function or class. */
export class DefaultWriter {
  private readonly file: SourceFile;
  private readonly shape: Shape;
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

  /** In a cycle, importers may call in before the end of the file has run. */
  private exportVariable(local: string, declaredBy: (line: string) => void): void {
    if (this.file.module.inCycle) declaredBy(this.statement(`export default ${local}`));
    else this.tail.push(this.statement(`export default ${local}`));
  }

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
    if (split) declare(file.names.fresh([`${local}Exports`, 'initialExports'], visible), 'exports', ` = ${local}`);
    this.tail.push(
      file.module.inCycle ? printExport([[local, 'default']], file.style) : this.statement(`export default ${local}`),
    );
    return local;
  }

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

  /** An anonymous function would take its `name` from the export, unless it stands in a sequence. */
  private keepNameless({ value, variable }: Assignment): boolean {
    const { file } = this;
    if (!this.shape.staysNameless || value.name || variable) return false;
    const isFunction = /^(async\b|function\b|class\b|\([^]*=>|\w+\s*=>)/.test(file.slice(value));
    if (isFunction) file.edit(insert(value.start, '(0, '), insert(value.end, ')'));
    return isFunction;
  }

  /** The name that the value has already, if that can serve. */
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
    if (targets) file.reword(targets, '');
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
    // After `export default`, these words would start a declaration.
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

  private ownVariable(name: string): string | undefined {
    const { unsettled } = this.file.facts.exports;
    const member = memberOf(this.file.module, name);
    return member && !unsettled.includes(name) && !unsettled.includes('*')
      ? variableOf(this.file, member.value)
      : undefined;
  }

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
