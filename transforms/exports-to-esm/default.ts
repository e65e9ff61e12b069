import type { Assignment, ExportsReference } from '../../src/model/facts/index.js';
import { memberOf, type Shape } from '../../src/plan/index.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { insert, remove } from '../../src/text/edits.js';
import { camelCase } from '../../src/support/identifiers.js';
import { printExport, printRecord, type Pair } from '../../src/text/print.js';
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
    const { statement, value, variable, targets } = assignment;
    const { references, visible } = file.facts.exports;
    const head = { start: statement.start, end: value.start };
    const mentions = references.filter(({ via }) => via !== 'alias');
    const needsLocal = mentions.length > 0 || shape.requireValue || shape.names.some((name) => !this.ownVariable(name));
    const isAnonymous =
      !value.name && !variable && /^(async\b|function\b|class\b|\([^]*=>|\w+\s*=>)/.test(file.slice(value));
    const staysNameless = shape.staysNameless && isAnonymous;
    if (staysNameless) file.edit(insert(value.start, '(0, '), insert(value.end, ')'));
    const isFunction = !staysNameless && (value.kind === 'function' || value.kind === 'class');
    const ownName =
      isFunction && value.name && file.names.isFree(value.name, visible) ? file.names.claim(value.name) : undefined;
    const existing = variableOf(file, value);
    let local =
      variable ?? ownName ?? (existing && !(mentions.length > 0 && visible.includes(existing)) ? existing : undefined);
    if (!local && needsLocal && isFunction && value.nameAt !== undefined && !file.module.typed) {
      local = objectName(file);
      nameFunction(file, value, value.nameAt, local);
    }
    if (targets || (!local && (needsLocal || (isFunction && value.name)))) {
      local ??= objectName(file);
      file.reword(
        targets ?? head,
        targets ? '' : `const ${local}${file.module.typed && mentions.length > 0 ? ': any' : ''} = `,
      );
      this.exportVariable(local, (line) => file.edit(insert(statement.end, file.style.eol + line)));
    } else {
      this.exportInPlace(assignment, isFunction, staysNameless === true);
    }
    if (local) redirect(file, mentions, local, file.module.typed);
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
