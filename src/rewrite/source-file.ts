import { builtinName } from '../model/builtins.js';
import type { FileFacts, Load } from '../model/facts/index.js';
import { type Edge, isConverted, isRenamed, type Module, type Plan } from '../model/plan.js';
import type { Edit, Span, Style } from '../model/text.js';
import { upperFirst } from '../support/identifiers.js';
import { once } from '../support/lazily.js';
import { applyEdits, contains } from '../text/edits.js';
import { closeGaps, removeStatement, keptComments, replaceKeepingComments } from '../text/layout.js';
import { printImport, printJsonAttribute, UNTYPED, type Pair } from '../text/print.js';
import { quoted } from '../text/style.js';
import { Header } from './header.js';
import { ImportSet } from './import-set.js';
import { Names } from './names.js';
import { newSpecifier, type SpecifierRules } from './specifiers.js';

/** The plan and the settings that all files of one rewrite share. */
export interface Rewrite {
  plan: Plan;
  /** Ids of the transforms that run. */
  selected: ReadonlySet<string>;
  rules: SpecifierRules;
  /** The project's usual quotes, semicolons and so on, for a file that does not show its own. */
  style: Style;
  /** The specifiers of the builtins that some test mocks, as `jest.mock('fs')` does. */
  mockedBuiltins: ReadonlySet<string | undefined>;
}

/**
 * One source file while the transforms edit it.
 *
 * Edits are only collected, all by offsets in the original text, and `render()` applies them at once. So no transform
 * shifts another's offsets, and the file is never parsed again. What transforms must agree on is kept here too: the new
 * imports, the names that are taken, and which specifiers have been written already.
 */
export class SourceFile {
  readonly run: Rewrite;
  readonly module: Module;
  readonly facts: FileFacts;
  readonly style: Style;
  readonly text: string;
  readonly names: Names;
  /** By edge index: the imported variable that now stands where `require('./a')` or `require('./a').b` stood. */
  readonly inlined = new Map<number, string>();
  /** Edges whose specifier a transform has written or removed, so that no other edits it again. */
  readonly rewritten = new Set<Edge>();
  /** The start offsets of the import statements that a transform has replaced whole. */
  readonly replacedImports = new Set<number>();
  /** The ids of the transforms that changed the file. */
  readonly changedBy = new Set<string>();
  /** The id of the running transform. */
  current = '';
  private readonly layout: Header;
  private readonly edits: Edit[] = [];
  private importSet: ImportSet | undefined;
  /** By builtin module: the names in the import statement that is added for it. */
  private readonly addedBuiltins = new Map<string, Pair[]>();
  /** By function name: the code that `builtin()` gave for it. */
  private readonly builtins = new Map<string, string>();

  constructor(run: Rewrite, module: Module, text: string) {
    this.run = run;
    this.module = module;
    this.facts = module.facts;
    this.style = { ...run.style, ...module.facts.style };
    this.text = text;
    this.names = new Names(module.facts);
    this.layout = new Header(text, module.facts, this.style);
  }

  /** Whether the file is on its way to ESM. */
  get isConverted(): boolean {
    return isConverted(this.module);
  }

  /** Declarations such as `const LIB = path.join(__dirname, 'lib')`, used only by requires that become imports. */
  readonly unusedPathStatements = once((): Span[] =>
    this.facts.pathHelpers
      .filter(({ loads }) => loads.every((index) => this.getsNewSpecifier(this.module.edges[index])))
      .map(({ statement }) => statement),
  );

  private readonly goneSpans = once((): Span[] => [
    ...this.unusedPathStatements(),
    ...this.module.edges.flatMap((it) => (!it.load.literal && this.getsNewSpecifier(it) ? it.load.argument : [])),
  ]);

  /** Whether code is deleted, as part of such a declaration or of the argument in `require(path.join(LIB, 'a'))`. */
  isGone(span: Span): boolean {
    return this.goneSpans().some((it) => contains(it, span));
  }

  private getsNewSpecifier(edge: Edge | undefined): boolean {
    const isRewritten = this.isConverted && this.run.selected.has('require-to-import');
    return isRewritten && edge?.load.kind === 'require' && edge.load.specifier !== undefined && edge.how !== 'require';
  }

  /** For adding to the top of the file. Reading this counts as a change by the running transform. */
  get header(): Header {
    this.changedBy.add(this.current);
    return this.layout;
  }

  /** The imports that the file gets. */
  get imports(): ImportSet {
    return (this.importSet ??= new ImportSet(this));
  }

  edit(...edits: Edit[]): void {
    this.editAll(edits);
  }

  editAll(edits: readonly Edit[]): void {
    for (const edit of edits) this.edits.push(edit);
    if (edits.length > 0) this.changedBy.add(this.current);
  }

  hasEditAt({ start, end }: Span): boolean {
    return this.edits.some((it) => it.start === start && it.end === end);
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** Replaces a span, and keeps the comments that were in it. */
  reword(span: Span, words: string): void {
    this.edit(replaceKeepingComments(this.text, span, words, this.style.eol));
  }

  /** The comments inside a span, ready to stand before other code. */
  rescuedComments(span: Span): string {
    return keptComments(this.slice(span), this.style.eol);
  }

  removeStatement(span: Span): void {
    this.edit(removeStatement(this.text, span, this.style.eol));
  }

  /** Whether a comment stands directly above a top-level statement. */
  hasCommentAbove(statement: Span): boolean {
    return this.layout.commentStart(statement) < statement.start;
  }

  quote(value: string): string {
    return quoted(value, this.style);
  }

  /** The specifier that an edge has after all the selected transforms. */
  specifierOf(edge: Edge): string {
    const specifier = newSpecifier(edge, this.run.rules);
    if (this.run.rules.addsExtensions && specifier !== edge.load.specifier && !isRenamed(edge.to))
      this.changedBy.add('add-extensions');
    const isBare = edge.target?.kind === 'builtin' && !specifier.startsWith('node:');
    if (!isBare || !this.run.selected.has('node-protocol') || !this.module.host.nodePrefix) return specifier;
    // Mocking tools match the specifier as written: a stub for `fs` may miss `node:fs`.
    const mayBeReplaced =
      this.run.mockedBuiltins.has(specifier) || this.module.importers.some(({ load }) => load.mockKind);
    return mayBeReplaced ? specifier : `node:${specifier}`;
  }

  /** An edge's specifier as a literal, in the quotes that it had. */
  literalOf(edge: Edge): string {
    const quote = this.text[edge.load.argument.start];
    return quoted(
      this.specifierOf(edge),
      edge.load.literal && (quote === '"' || quote === "'") ? { quote } : this.style,
    );
  }

  /** What follows `from` in a new statement, with any `with { type: 'json' }`. Records the edge as rewritten. */
  sourceOf(edge: Edge): string {
    this.rewritten.add(edge);
    return this.literalOf(edge) + (this.needsJsonAttribute(edge) ? ` with ${printJsonAttribute(this.style)}` : '');
  }

  /** tsc demands `with { type: 'json' }` even on an import that it drops because only types use it. */
  needsJsonAttribute({ view, runs, load }: Edge): boolean {
    const isChecked = load.clause?.typeOnly === false && !this.module.declaration;
    return view?.json === true && (runs || isChecked) && this.module.host.attributes;
  }

  /** The code for a function of a builtin, such as `dirname` of `path`. Adds an import unless the file has one. */
  builtin(name: string, from: string): string {
    const isThere = ({ specifier = '', span }: Load): boolean => builtinName(specifier) === from && !this.isGone(span);
    const imported = this.facts.loads.find(isThere)?.clause?.bindings;
    const edges = this.module.edges.filter(
      ({ load, how }) => isThere(load) && how === 'import' && load.timing === 'top',
    );
    const local =
      this.builtins.get(name) ??
      imported?.find((it) => it.imported === name)?.local ??
      edges.flatMap((edge) => this.imports.localsOf(edge, name)).find((it) => !this.facts.innerNames.includes(it)) ??
      this.throughModule(name, edges) ??
      this.importBuiltin(name, from, edges);
    this.builtins.set(name, local);
    return local;
  }

  private importBuiltin(name: string, from: string, edges: Edge[]): string {
    const { nodePrefix, lacksNodeTypes, hasOldModuleTypes } = this.module.host;
    if (from === 'module' && hasOldModuleTypes) return `${this.importModuleClass()}.${name}`;
    const local = this.names.fresh([name, `${name}From${upperFirst(from)}`], this.facts.innerNames);
    this.declareImportMetaTypes();
    if (edges.some((edge) => this.imports.join(edge, [name, local]))) return local;
    const named = this.addedBuiltins.get(from) ?? [];
    this.addedBuiltins.set(from, named);
    if (named.push([name, local]) > 1) return local;
    const source = this.quote(nodePrefix ? `node:${from}` : from);
    this.header.addImport({
      at: this.header.placeForBuiltin(),
      print: () => (lacksNodeTypes ? UNTYPED + this.style.eol : '') + printImport({ named }, source, this.style),
    });
    return local;
  }

  private importModuleClass(): string {
    const local = this.names.fresh(['Module', 'NodeModule'], this.facts.innerNames);
    this.header.addImport({
      at: this.header.placeForBuiltin(),
      print: () => printImport({ default: local, named: [] }, this.quote('module'), this.style),
    });
    return local;
  }

  /** `path.dirname`, where the file imports the whole builtin under a name that no inner variable shadows. */
  private throughModule(name: string, edges: Edge[]): string | undefined {
    const locals = edges.map(({ load: { site, clause } }) =>
      site
        ? !site.member && !this.module.typed && !site.declarator?.nested && site.declarator?.name
        : clause?.bindings.find((it) => /^(default|\*)$/.test(it.imported) && !it.typeOnly)?.local,
    );
    const local = locals.find((it) => it && !this.facts.innerNames.includes(it));
    return local && this.run.selected.has('require-to-import') ? `${local}.${name}` : undefined;
  }

  /** Without `@types/node`, tsc does not know the members of `import.meta`. */
  declareImportMetaTypes(): void {
    if (!this.module.host.lacksNodeTypes) return;
    this.header.addSetup('declare global { interface ImportMeta { url: string; dirname: string; filename: string } }');
  }

  /** Adds the bridge, `const require = createRequire(import.meta.url)`, unless the file has or needs none. */
  declareRequire(): void {
    const { node, onlyCompiled } = this.module.host;
    if (this.facts.topLevelNames.includes('require') || !node || onlyCompiled) return;
    this.header.addSetup(
      `const require = ${this.builtin('createRequire', 'module')}(import.meta.url)${this.style.semicolon}`,
    );
  }

  /** The new text. */
  render(): string {
    return closeGaps(applyEdits(this.text, [...this.layout.edits(), ...this.edits]));
  }
}
