import type { ImportBinding, ImportClause } from '../../src/model/facts/index.js';
import type { View } from '../../src/model/graph.js';
import { type Edge, isRequired, gainsType } from '../../src/model/plan.js';
import { isReadByMetadata } from '../../src/model/typed-names.js';
import { namesFor } from '../../src/rewrite/names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { isVariableName, upperFirst } from '../../src/support/identifiers.js';
import { insert, replace } from '../../src/text/edits.js';
import { type Pair, printExport, printImport, printJsonAttribute, printMember } from '../../src/text/print.js';
import { ClauseMembers } from './clause-members.js';
import { isValueToo, missedByStar, type Route, routeFor } from './interop.js';
import { mayBeTakenForValue, mustGetTypeKeyword } from './kept-types.js';
import { importCall } from './requires.js';

/**
 * Rewrites an existing import or re-export where Node would run it differently than its compiled form did. For example,
 * tsc let `import { a } from 'pkg'` read any member of a CommonJS package, while Node offers only the names that its
 * lexer finds. `routeFor` chooses a way for each name, and this class prints the statements.
 */
export class ClauseRewriter {
  private readonly file: SourceFile;
  private readonly edge: Edge;
  private readonly clause: ImportClause;
  /** `statements` replace the import. `setup` holds the declarations that go after all imports. */
  private readonly statements: string[] = [];
  private readonly setup: string[] = [];
  private readonly members: ClauseMembers;

  constructor(file: SourceFile, edge: Edge, clause: ImportClause) {
    this.file = file;
    this.edge = edge;
    this.clause = clause;
    this.members = new ClauseMembers(file, edge, this.setup);
  }

  rewrite(): void {
    const { file, edge, clause } = this;
    const { view, load } = edge;
    // `import 'module-alias/register'` goes, since the aliases are rewritten.
    if (edge.outside?.traits.resolvesAliases && file.run.rules.renames) return this.drop();
    if (!view) return;
    if (edge.metadataHazard.length > 0) this.hideFromMetadata();
    const given = clause.bindings
      .map((binding) => this.asCompiled(binding, view))
      .map((binding): [ImportBinding, Route] => [
        binding,
        routeFor(edge, view, binding, gainsType(file.run.plan, edge.from.pkg)),
      ]);
    const routes = given.map(([binding, route]): [ImportBinding, Route] =>
      route.by === 'other-name' ? [{ ...binding, imported: route.name }, { by: 'itself' }] : [binding, route],
    );
    const isAsWritten = ([, { by }]: [ImportBinding, Route]): boolean => by === 'itself';
    if (edge.how === 'await') this.awaitImport(routes, view);
    else if (view.madeWith || isRequired(edge)) this.declareValue(view);
    else if (clause.star) this.completeStar(view);
    else if (given.every(isAsWritten) && !this.needsStatementForTypes()) return this.addAttribute();
    else if (load.kind === 'reexport') this.reexport(routes, view);
    else this.import(routes, view);
    if (this.statements.length === 0) return this.addAttribute();
    file.replacedImports.add(load.span.start);
    file.reword(load.span, this.statements.join(file.style.eol));
    for (const line of this.setup) file.header.addSetup(line + file.style.semicolon);
  }

  /** An old TypeScript may not parse `import { type A }`, so such names get an `import type` of their own. */
  private needsStatementForTypes(): boolean {
    const { file, edge, clause } = this;
    return file.module.host.hasOldCompiler === true && clause.bindings.some((it) => mayBeTakenForValue(edge, it));
  }

  /**
   * Corrects whether a name is a value or a type, where the compiler sees more than the code shows: under
   * `emitDecoratorMetadata`, `constructor(pool: Pool)` reads the class.
   */
  private asCompiled(binding: ImportBinding, view: View): ImportBinding {
    const { file, edge } = this;
    if (isReadByMetadata(edge, binding) && isValueToo(view, binding.imported)) return { ...binding, usedAsValue: true };
    return mustGetTypeKeyword(file, edge, binding) ? { ...binding, typeOnly: true, usedAsValue: false } : binding;
  }

  /**
   * For a value that no import gives: it comes from a factory, as with yargs, or from `import x = require()`. Its types
   * are still imported.
   */
  private declareValue({ madeWith, transpiled }: View): void {
    const { file, edge, clause } = this;
    const { semicolon } = file.style;
    const isWhole = ({ imported }: ImportBinding): boolean =>
      /^[*=]$/.test(imported) || (imported === 'default' && !transpiled);
    const isType = (it: ImportBinding): boolean => !it.usedAsValue && it.braced;
    const routes = clause.bindings
      .filter((it) => !isType(it))
      .map((it): [ImportBinding, Route] => [it, isWhole(it) ? { by: 'whole' } : { by: 'member', name: it.imported }]);
    const value = this.wholeVariable(routes);
    const types = clause.bindings.filter(isType).map(({ imported, local }): Pair => [imported, local]);
    if (types.length > 0)
      this.statements.push(printImport({ named: types, typeOnly: true }, file.sourceOf(edge), file.style));
    if (!madeWith) {
      file.rewritten.add(edge);
      this.statements.push(`import ${value} = require(${file.slice(edge.load.argument)})${semicolon}`);
      return this.members.declare(routes, value, value);
    }
    const factory = file.names.fresh([`create${upperFirst(value)}`]);
    this.statements.push(printImport({ default: factory, named: [] }, file.sourceOf(edge), file.style));
    this.members.declare(routes, value, `import(${file.literalOf(edge)})`);
    for (const [{ typeReferences }] of routes.filter(([{ local }]) => local === value))
      file.editAll(
        typeReferences.filter(({ query }) => !query).map((it) => replace(it, `import(${file.literalOf(edge)})`)),
      );
    this.setup.unshift(`const ${value} = ${factory}(${madeWith})`);
  }

  private drop(): void {
    this.file.rewritten.add(this.edge);
    this.file.removeStatement(this.edge.load.span);
  }

  private addAttribute(): void {
    const { file, edge } = this;
    if (edge.load.hasAttributes || !file.needsJsonAttribute(edge)) return;
    file.edit(insert(edge.load.argument.end, ` with ${printJsonAttribute(file.style)}`));
  }

  /**
   * In a cycle, decorator metadata would read a class before its module has run. For `Deferred<User>` in place of
   * `User`, tsc emits `Object` and does not read the class.
   */
  private hideFromMetadata(): void {
    const { file } = this;
    const alias = file.names.once('Deferred', ['Deferred', 'DeferredType']);
    file.header.addSetup(
      `// Keeps decorator metadata from reading a class whose module is still loading.${file.style.eol}type ${alias}<T> = T${file.style.semicolon}`,
    );
    for (const { typeReferences } of this.clause.bindings.filter(({ local }) =>
      this.edge.metadataHazard.includes(local),
    )) {
      for (const reference of typeReferences.filter(({ decorated }) => decorated)) {
        file.edit(insert(reference.start, `${alias}<`), insert(reference.typeEnd, '>'));
      }
    }
  }

  /** The variable for the whole module: one that the import declares already, or a new one. */
  private wholeVariable(routes: [ImportBinding, Route][]): string {
    const { base } = namesFor(this.edge.target?.specifier ?? '');
    const isImport = this.edge.load.kind === 'import';
    const own = routes.find(
      ([{ imported }, { by }]) => isImport && (by === 'whole' || (by === 'itself' && imported === 'default')),
    );
    return (
      own?.[0].local ??
      this.file.names.fresh([base, `${base}${this.edge.view?.json ? 'Json' : 'Module'}`], this.file.facts.innerNames)
    );
  }

  private importWhole(local: string, view: View, named: Pair[], typeOnly: boolean): void {
    const { style } = this.file;
    const source = this.file.sourceOf(this.edge);
    const isJoined = view.whole === 'default' && !typeOnly;
    this.statements.push(printImport({ [view.whole]: local, named: isJoined ? named : [], typeOnly }, source, style));
    if (!isJoined && named.length > 0) this.statements.push(printImport({ named, typeOnly }, source, style));
  }

  private import(routes: [ImportBinding, Route][], view: View): void {
    const { file, clause } = this;
    const whole = this.wholeVariable(routes);
    const kept = routes.filter(([{ local }, { by }]) => by === 'itself' && local !== whole).map(([binding]) => binding);
    const pairs = (bindings: ImportBinding[]): Pair[] =>
      bindings.filter(({ imported }) => imported !== '*').map(({ imported, local }) => [imported, local]);
    const typeBindings = clause.typeOnly ? [] : kept.filter(({ typeOnly }) => typeOnly);
    const named = pairs(kept.filter((it) => !typeBindings.includes(it)));
    if (kept.length < routes.length) this.importWhole(whole, view, named, clause.typeOnly);
    else if (named.length > 0 || typeBindings.length === 0)
      this.statements.push(printImport({ named, typeOnly: clause.typeOnly }, file.sourceOf(this.edge), file.style));
    if (typeBindings.length > 0)
      this.statements.push(
        printImport({ named: pairs(typeBindings), typeOnly: true }, file.literalOf(this.edge), file.style),
      );
    const namespace = kept.find(({ imported }) => imported === '*')?.local;
    if (namespace) this.statements.push(printImport({ namespace, named: [] }, file.sourceOf(this.edge), file.style));
    if (clause.exported) this.statements.push(printExport([[whole, whole]], file.style));
    // TypeScript before 4.7 types a default import as the declared `default`, where Node gives the whole module.
    const types = `import(${file.literalOf(this.edge)})`;
    if (file.module.host.hasOldCompiler && view.whole === 'default' && view.types?.().hasDefault)
      this.members.declare(routes, `(${whole} as unknown as typeof ${types})`, types, whole);
    else this.members.declare(routes, whole, whole);
  }

  private reexport(routes: [ImportBinding, Route][], view: View): void {
    const { file, edge } = this;
    const { style } = file;
    const direct: Pair[] = [];
    const taken: Pair[] = [];
    for (const [{ imported, local, typeOnly }, route] of routes) {
      if (typeOnly)
        this.statements.push(
          printExport([[imported, local]], style, file.literalOf(edge)).replace('export', 'export type'),
        );
      else if (route.by === 'member') taken.push([route.name, local]);
      else if (route.by === 'itself' || view.whole === 'default')
        direct.push([route.by === 'itself' ? imported : 'default', local]);
      else this.statements.push(`export * as ${local} from ${file.sourceOf(edge)}${style.semicolon}`);
    }
    if (direct.length > 0) this.statements.push(printExport(direct, style, file.sourceOf(edge)));
    this.exportMembers(taken, view);
  }

  /** Compiled, `export *` copied every member. Node passes on only those that its lexer finds, so list the others. */
  private completeStar(view: View): void {
    const missed = missedByStar(this.edge);
    if (missed.length === 0) return;
    this.statements.push(`export * from ${this.file.sourceOf(this.edge)}${this.file.style.semicolon}`);
    this.exportMembers(
      missed.map((name) => [name, name]),
      view,
    );
  }

  /** Exports members that Node cannot import by name, as `export const a = pkg.a`. */
  private exportMembers(taken: Pair[], view: View): void {
    const { file } = this;
    const { style } = file;
    if (taken.length === 0) return;
    const whole = this.wholeVariable([]);
    this.importWhole(whole, view, [], false);
    for (const [member, name] of taken) {
      const local =
        isVariableName(name) && file.names.isFree(name) ? file.names.claim(name) : file.names.fresh([`${whole}Member`]);
      const isClass = view.types?.().classes.includes(member) === true;
      // `import A = pkg.A` keeps a class usable as a type too, but TypeScript does not allow `default` there.
      const declaration = `${isClass && member !== 'default' ? 'import' : 'const'} ${local} = ${printMember(whole, member, style)}`;
      if (isClass && member === 'default')
        this.setup.push(`${local === name ? 'export ' : ''}type ${local} = ${whole}.default`);
      this.setup.push(
        ...(local === name
          ? [`export ${declaration}`]
          : [declaration, printExport([[local, name]], { ...style, semicolon: '' })]),
      );
    }
  }

  /** The import must run where it stands, so it becomes `await import()`. */
  private awaitImport(routes: [ImportBinding, Route][], view: View): void {
    const { file, edge } = this;
    const { semicolon } = file.style;
    // tsc did not look for the module of a bare `import 'pkg'`. `import('pkg' as string)` keeps it from looking now.
    const isUntyped = routes.length === 0 && file.module.typed && !edge.to && view.types?.().form === 'none';
    const call = `await ${importCall(file, edge, isUntyped ? ' as string' : '')}`;
    const types = `import(${file.literalOf(edge)})`;
    const isNamed = ([{ imported }, { by }]: [ImportBinding, Route]): boolean => by === 'itself' && imported !== '*';
    if (routes.every(isNamed)) {
      const members = routes.map(([binding]): [ImportBinding, Route] => [
        binding,
        { by: 'member', name: binding.imported },
      ]);
      this.members.declare(members, `(${call})`, types);
    } else {
      const whole = routes.find(([{ imported }, { by }]) => by === 'whole' || imported === '*');
      const local = whole?.[0].local ?? this.wholeVariable([]);
      this.statements.push(
        `const ${local} = ${view.whole === 'default' && whole?.[1].by !== 'itself' ? `(${call}).default` : call}${semicolon}`,
      );
      const rest = routes
        .filter((it) => it !== whole)
        .map(([binding, route]): [ImportBinding, Route] => [
          binding,
          route.by === 'itself'
            ? binding.imported === 'default' && view.whole === 'default'
              ? { by: 'whole' }
              : { by: 'member', name: binding.imported }
            : route,
        ]);
      this.members.declare(rest, local, types);
    }
    const lines = this.setup
      .splice(0)
      .map((line) => line.replace(`= (${call})`, (found) => (line.endsWith(found) ? `= ${call}` : found)));
    this.statements.push(...(routes.length === 0 ? [call] : lines).map((line) => line + semicolon));
  }
}
