// Rewrites each `require()` call as an import, an `await import()` or a call through the bridge.
import type { RequireSite } from '../../src/model/facts/index.js';
import type { View, Waiting } from '../../src/model/graph.js';
import type { Edge } from '../../src/model/plan.js';
import type { Span } from '../../src/model/text.js';
import { namesFor } from '../../src/rewrite/names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { insert } from '../../src/text/edits.js';
import { printImport, printJsonAttribute, printMember, printRecord } from '../../src/text/print.js';
import { reexportedLoads } from '../exports-to-esm/reexports.js';
import { DeclarationRewriter, type Importable, importableOf } from './declarations.js';
import { type ImportSet, isUntyped } from '../../src/rewrite/import-set.js';
import { needsObject } from '../../src/model/queries.js';

/** `import('…')` for an edge, with the attribute that JSON needs. */
export function importCall(file: SourceFile, edge: Edge, cast = ''): string {
  file.rewritten.add(edge);
  const options = file.needsJsonAttribute(edge)
    ? `, ${printRecord([['with', printJsonAttribute(file.style)]], file.style)}`
    : '';
  return `import(${file.literalOf(edge)}${cast}${options})`;
}

/** Whether the result of `await import()` serves as it is, with no `.default` after it. */
function namespaceWillDo({ bare, member, declarator }: RequireSite, view: View | undefined): boolean {
  const names = member ? [member.name] : declarator?.properties?.map(({ key }) => key);
  return bare !== undefined || view?.whole === 'namespace' || names?.every((name) => view?.has(name)) === true;
}

/** `const { version } = require('../package.json')` needs no cast: tsc reads the file and finds a string. */
const readsOwnManifest = ({ from: { pkg }, target, load: { use } }: Edge): boolean =>
  target?.path === pkg.path && !needsObject(use) && use.reads.every((name) => typeof pkg.manifest[name] === 'string');

/** Rewrites the require calls of one file, each for the rung that the plan gave it. */
export class RequireRewriter {
  private readonly file: SourceFile;
  private readonly imports: ImportSet;
  private readonly done = new Set<Edge>();
  /** The edits made so far to turn functions async. Several requires in one function ask for the same ones. */
  private readonly asyncEdits = new Set<string>();

  constructor(file: SourceFile) {
    this.file = file;
    this.imports = file.imports;
  }

  rewrite(): void {
    const { file } = this;
    const reexported = reexportedLoads(file);
    const edges = file.module.edges
      .filter(
        ({ load, index, how }) =>
          load.kind === 'require' && (!load.site?.bridged || how === 'import') && !reexported.has(index),
      )
      .filter(({ load }) => !file.isGone(load.span))
      .sort((a, b) => a.load.span.start - b.load.span.start);
    const imported = edges.filter(({ how }) => how === 'import');
    for (const edge of imported) if (edge.mustComeHere && !importableOf(edge)) this.expression(edge);
    this.dropBridge(imported);
    // Top-level names come first, so that requires in expressions and functions can share them.
    this.declarations(imported, false);
    for (const edge of imported)
      if (edge.load.timing === 'top' && !edge.load.site?.declarator?.nested) this.expression(edge);
    this.declarations(imported, true);
    for (const edge of imported) this.expression(edge);
    for (const edge of edges) if (edge.how === 'await' && edge.load.site) this.awaitImport(edge, edge.load.site);
    if (edges.some(({ how }) => how === 'require')) file.declareRequire();
  }

  /** Removes the `createRequire` of an earlier run once all its calls are imports, unless an `eval` might use it. */
  private dropBridge(imported: Edge[]): void {
    const { file } = this;
    const { bridge } = file.facts.leftovers;
    const isEvaluated = file.facts.freeNames.includes('eval');
    if (!bridge || isEvaluated || bridge.uses !== imported.filter(({ load }) => load.site?.bridged).length) return;
    for (const statement of [bridge.statement, bridge.import ?? []].flat()) {
      file.removeStatement(statement);
      file.header.skip(statement);
    }
  }

  /**
   * Rewrites each `const a = require('a')` that an import can replace: those in functions and blocks, or the others.
   */
  private declarations(edges: Edge[], nested: boolean): void {
    const groups = new Map<number, Importable[]>();
    for (const edge of edges) {
      const item = edge.load.site?.declarator?.nested === nested ? importableOf(edge) : undefined;
      if (!item) continue;
      const { start } = item.declarator.declaration;
      groups.set(start, [...(groups.get(start) ?? []), item]);
    }
    for (const group of groups.values()) {
      const present = group.filter((item) => nested && this.isImported(item));
      const items = group.filter((item) => !nested || (!present.includes(item) && this.claimNames(item)));
      const [first] = [...items, ...present];
      if (first) new DeclarationRewriter(this.file, first.declarator).rewrite(items, present, this.imports);
      for (const { edge } of [...items, ...present]) this.finish(edge);
    }
  }

  private finish(edge: Edge): void {
    this.done.add(edge);
    this.file.rewritten.add(edge);
  }

  private isImported({ edge, wanted, declarator }: Importable): boolean {
    if (declarator.clash === 'inner') return false;
    return wanted.whole
      ? this.imports.holds(edge, undefined, wanted.whole)
      : (wanted.named ?? []).every(([member, local]) => this.imports.holds(edge, member, local));
  }

  /** Whether the variables of an inner declaration can become top-level names. */
  private claimNames({ wanted, declarator }: Importable): boolean {
    const locals = wanted.whole ? [wanted.whole] : (wanted.named ?? []).map(([, local]) => local);
    if (declarator.clash !== 'none' || !locals.every((local) => this.file.names.isFree(local))) return false;
    for (const local of locals) this.file.names.claim(local);
    return true;
  }

  /**
   * Rewrites a require that no declaration has covered, as in `app.use(require('./routes'))` or `require('./setup')`.
   */
  private expression(edge: Edge): void {
    const { site } = edge.load;
    if (!site || this.done.has(edge)) return;
    this.finish(edge);
    // `require('dotenv').config()` becomes `import 'dotenv/config'`.
    const setup = edge.outside?.setupImport;
    if (setup && site.setup) return this.effectOnly(edge, site.setup.statement, setup);
    const statement = site.idle ?? site.bare;
    if (statement) return this.effectOnly(edge, statement, undefined);
    this.value(edge, site);
  }

  private value(edge: Edge, site: RequireSite): void {
    const { file, imports } = this;
    // `require('yargs')` gave an instance, while the import gives a factory: `yargs(process.argv.slice(2))`.
    const made = edge.view?.madeWith;
    if (made)
      return this.put(
        site,
        site.outer,
        `${imports.variableFor(edge)}(${made})${file.module.typed && !site.isOperand ? ' as any' : ''}`,
      );
    if (!file.module.typed || isUntyped(edge) || site.isTypedAsModule || readsOwnManifest(edge))
      return this.inline(edge, site);
    // In TypeScript `require` gave `any`. The cast keeps the module's real types from raising new errors.
    const local = imports.variableFor(edge);
    this.put(site, site.outer, site.isOperand || site.member ? `(${local} as any)` : `${local} as any`);
  }

  private inline(edge: Edge, site: RequireSite): void {
    const { file } = this;
    const member = site.member && edge.view?.has(site.member.name) ? site.member : undefined;
    const local = this.imports.variableFor(edge, member?.name);
    const span = member?.outer ?? site.outer;
    const isWholeValue = member !== undefined || !site.member;
    const colon = isWholeValue && local === site.hint ? this.colonBefore(edge, span, local) : undefined;
    if (colon === undefined) this.put(site, span, local);
    else file.reword({ start: colon, end: span.end }, '');
    if (isWholeValue) file.inlined.set(edge.index, local);
  }

  /** Where `{ name: require('./name') }` can be cut to `{ name }`. */
  private colonBefore({ index }: Edge, { start }: Span, local: string): number | undefined {
    const { text, module, facts } = this.file;
    if (module.shape?.style === 'named' && facts.exports.members.some(({ value }) => value.load === index))
      return undefined;
    const [, key, colon = ''] = /[{,]\s*([\w$]+)(:\s*)$/.exec(text.slice(Math.max(0, start - 200), start)) ?? [];
    return key === local ? start - colon.length : undefined;
  }

  /** For a require whose value is not used: a bare `import './setup.js'`, or of `specifier` if that is given. */
  private effectOnly(edge: Edge, statement: Span, specifier: string | undefined): void {
    const { file } = this;
    const replaces = file.facts.statements.find(({ start }) => start === statement.start);
    // `require('module-alias/register')` goes, since the aliases are rewritten.
    const isObsolete = edge.outside?.traits.resolvesAliases && file.run.rules.renames;
    if (specifier) {
      const print = (): string => printImport({ named: [] }, file.quote(specifier), file.style);
      return file.header.addImport({ at: statement.start, replaces, print });
    }
    const before = file.rescuedComments(statement);
    if (!isObsolete && this.imports.add(edge, {}, { replaces, before: replaces && before }) && replaces) return;
    if (edge.load.site?.isSoleBody && !edge.load.site.idle) return file.reword(statement, '{}');
    file.removeStatement(statement);
    if (replaces) file.header.skip(replaces);
  }

  private awaitImport(edge: Edge, site: RequireSite): void {
    const { file } = this;
    const { view, waiting } = edge;
    const isAny = file.module.typed && !site.isTypedAsModule && !site.declarator?.typedAsModule;
    // `require` gave `any`, and tsc did not look for its module. `import('a' as string)` keeps both true.
    const call = `await ${importCall(file, edge, isAny ? ' as string' : '')}`;
    const isNamespace = namespaceWillDo(site, view);
    const value = isNamespace ? call : printMember(`(${call})`, view?.wholeName ?? 'default', file.style);
    if (waiting) this.makeAsync(waiting);
    if (waiting?.before !== undefined) this.awaitEarlier(edge, site, waiting.before, value);
    else if (isNamespace || !this.takeDefaultInPattern(edge, site, call))
      this.put(site, site.outer, isNamespace && site.isOperand ? `(${call})` : value);
  }

  private makeAsync({ edits }: Waiting): void {
    for (const edit of edits) {
      const key = `${edit.start} ${edit.text}`;
      if (!this.asyncEdits.has(key)) this.file.edit(edit);
      this.asyncEdits.add(key);
    }
  }

  /** Moves the `await import()` up, before the top-level statement at `before`, where `await` is allowed. */
  private awaitEarlier(edge: Edge, site: RequireSite, before: number, value: string): void {
    const { file } = this;
    if (!site.bare) return this.put(site, site.outer, this.loadEarlier(edge, before, value));
    const { semicolon, eol } = file.style;
    file.edit(insert(file.header.commentStart({ start: before, end: before }), value + semicolon + eol + eol));
    file.removeStatement(site.bare);
  }

  private loadEarlier({ load, target }: Edge, before: number, value: string): string {
    const { file } = this;
    const { base } = namesFor(target?.specifier ?? 'module');
    const local = file.names.fresh([base, `${base}Module`], load.site?.visible);
    const at = file.header.commentStart({ start: before, end: before });
    file.edit(insert(at, `const ${local} = ${value}${file.style.semicolon}${file.style.eol}${file.style.eol}`));
    return local;
  }

  /** Writes `const { default: name } = await import(…)` if the declaration allows it, and returns whether it did. */
  private takeDefaultInPattern({ view }: Edge, site: RequireSite, call: string): boolean {
    const { declarator, member, outer } = site;
    if (!declarator?.name || member || view?.wholeName || declarator.typedAsModule) return false;
    this.file.reword(declarator.target, printRecord([['default', declarator.name]], this.file.style));
    this.put(site, outer, call);
    return true;
  }

  /** Replaces the require with `code`, and keeps its comments. */
  private put(site: RequireSite, span: Span, code: string): void {
    const { text, style } = this.file;
    const needsSemicolon =
      code.startsWith('(') && site.startsStatement && !style.semicolon && text[span.start - 1] !== ';';
    // `return(require(…))` and `new(require(…))` lose their parentheses, so the keyword needs a space after it.
    const space = /\w/.test(text[span.start - 1] ?? '') ? ' ' : '';
    const comments = this.file.rescuedComments(span).trimEnd();
    this.file.edit({
      ...span,
      text:
        (needsSemicolon ? ';' : space) + code + (comments && ` ${comments}${comments.includes('//') ? style.eol : ''}`),
    });
  }
}
