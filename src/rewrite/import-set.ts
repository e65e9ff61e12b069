import { builtinName, NOISY_BUILTINS } from '../model/builtins.js';
import type { Edge } from '../model/plan.js';
import type { Span } from '../model/text.js';
import { namesFor } from './names.js';
import type { SourceFile } from './source-file.js';
import { upperFirst } from '../support/identifiers.js';
import { insert } from '../text/edits.js';
import { type ImportParts, type Pair, printImport, printName, UNTYPED } from '../text/print.js';

/** What to import: the whole value under a name, some members, or neither, as in `import './setup.js'`. */
export interface WantedNames {
  whole?: string;
  named?: Pair[];
}

/** Where a new import goes, and what it keeps of the author's comments and layout. */
export interface Placement {
  /** The top-level statement that the import stands for. */
  replaces?: Span;
  /** Comments to print above and after it. */
  before?: string;
  after?: string;
  /** The statement has comments of its own around it, so it is not merged into another. */
  apart?: boolean;
  /** The `{ … }` as the author laid it out, for a pattern that spans lines or holds comments. */
  clause?: string;
}

interface Statement {
  parts: ImportParts;
  /** The author's own `{ … }`, which is printed as it is and so cannot take more names. */
  clause: string | undefined;
  /** Names from another require were merged into it. */
  hasGrown: boolean;
}

const WHOLE = '*';

/** The imports that a file gets for its requires: one statement for each module, where that reads well. */
export class ImportSet {
  private readonly statements = new Map<string, Statement[]>();
  /** The local names of what is imported, by source and member. */
  private readonly locals = new Map<string, string[]>();
  /** The start offsets of the file's own import statements that were given more names. */
  private readonly joined = new Set<number>();
  private readonly file: SourceFile;
  /** The end of the last top-level load. A require from a function is imported after it, to keep the others' order. */
  private readonly lastEagerLoad: number;

  constructor(file: SourceFile) {
    this.file = file;
    const last = file.facts.loads.reduce(
      (end, { timing, kind, span }) => (timing === 'top' && kind !== 'type' ? Math.max(end, span.end) : end),
      0,
    );
    this.lastEagerLoad = file.facts.statements.find(({ end }) => end >= last && last > 0)?.end ?? 0;
  }

  /** Whether this very variable is imported already. */
  holds(edge: Edge, member: string | undefined, local: string): boolean {
    return this.localsOf(edge, member).includes(local);
  }

  /** Adds an import. Returns false if the names joined another statement: the caller must then remove `replaces`. */
  add(edge: Edge, wanted: WantedNames, placement: Placement = {}): boolean {
    const source = this.file.sourceOf(edge);
    const parts = partsFor(edge, wanted);
    if (wanted.whole) this.localsOf(edge, undefined).push(wanted.whole);
    for (const [member, local] of wanted.named ?? []) this.localsOf(edge, member).push(local);
    const earlier = this.statements.get(source) ?? [];
    if (this.mergeInto(earlier, edge, parts, placement)) return false;
    const statement: Statement = { parts, clause: placement.clause, hasGrown: false };
    this.statements.set(source, [...earlier, statement]);
    const { style } = this.file;
    const code = (): string =>
      statement.clause
        ? `import ${statement.clause} from ${source}${style.semicolon}`
        : printImport(parts, source, style, statement.hasGrown);
    const print = (): string =>
      (placement.before ?? '') + untypedNote(this.file, edge) + code() + (placement.after ?? '');
    this.file.header.addImport({
      at: this.placeOf(edge, placement),
      replaces: placement.replaces,
      print,
    });
    return true;
  }

  private mergeInto(earlier: Statement[], edge: Edge, parts: ImportParts, placement: Placement): boolean {
    const isPlain = !placement.before && !placement.after && !placement.clause && !placement.apart;
    if (isPlain && earlier.some((statement) => merge(statement, parts))) return true;
    if (isPlain && earlier.length === 0) return this.joinExisting(edge, parts);
    return !this.file.module.host.repeatedImports && this.mergeForLinter(edge, earlier, parts, placement);
  }

  /**
   * ESLint's `no-duplicate-imports` and `import/no-duplicates` allow one import of a module. So merge even where that
   * loses the author's layout, but never where it would lose a comment.
   */
  private mergeForLinter({ to }: Edge, earlier: Statement[], added: ImportParts, placement: Placement): boolean {
    const hasComment = (clause = ''): boolean => /\/[/*]/.test(clause);
    const statement = earlier.find(({ parts, clause }) => !parts.namespace && !hasComment(clause));
    if (!statement || added.namespace || placement.before || placement.after || hasComment(placement.clause))
      return false;
    const whole = statement.parts.default;
    const isCopy = whole !== undefined && added.default !== undefined;
    // In a cycle, the value may not be there yet to copy.
    if (isCopy && (to?.inCycle || this.file.module.inCycle)) return false;
    if (isCopy) this.file.header.addSetup(`const ${added.default} = ${whole}${this.file.style.semicolon}`);
    if (isCopy && added.named.length === 0) return true;
    statement.clause = undefined;
    return merge(statement, isCopy ? { named: added.named } : added);
  }

  /** Adds a name to an import of the same module that the file has or gets, if one can take it. */
  join(edge: Edge, pair: Pair): boolean {
    const parts = { named: [pair] };
    const earlier = this.statements.get(this.file.literalOf(edge));
    return earlier ? earlier.some((statement) => merge(statement, parts)) : this.joinExisting(edge, parts);
  }

  /** Most builtins do nothing as they load, so the import for `require('os').cpus()` joins the other builtins. */
  private placeOf({ load, target }: Edge, { replaces }: Placement): number {
    const at = load.timing === 'top' ? load.span.start : Math.max(load.span.start, this.lastEagerLoad);
    const isFree =
      target?.kind === 'builtin' &&
      !replaces &&
      !load.site?.declarator?.all[1] &&
      !NOISY_BUILTINS.test(builtinName(target.specifier));
    return isFree ? Math.min(at, this.file.header.placeForBuiltin()) : at;
  }

  /** A variable for the module's value, or for one member, that is in scope at the require. Imports it if need be. */
  variableFor(edge: Edge, member?: string): string {
    const visible = edge.load.site?.visible ?? [];
    const known = [...this.localsOf(edge, member), ...this.importedBefore(edge, member)];
    let local = known.find((name) => !visible.includes(name));
    if (!local) {
      local = this.file.names.fresh(member === undefined ? wholeNames(edge) : memberNames(edge, member), visible);
      this.add(edge, member === undefined ? { whole: local } : { named: [[member, local]] });
    }
    this.file.rewritten.add(edge);
    return local;
  }

  /** In a file that was an ES module already: the variables that its own imports have for the same value. */
  private importedBefore({ from, load, view }: Edge, member: string | undefined): string[] {
    if (from.origin !== 'native') return [];
    const wanted = member ?? view?.wholeName ?? (view?.whole === 'namespace' ? '*' : 'default');
    const clauses = this.file.facts.loads.flatMap(({ kind, specifier, clause }) =>
      kind === 'import' && specifier === load.specifier && !clause?.typeOnly ? (clause ?? []) : [],
    );
    return clauses.flatMap(({ bindings }) =>
      bindings.flatMap((it) => (it.imported === wanted && !it.typeOnly ? it.local : [])),
    );
  }

  /** Adds the names to an import of the same module that the file already has, unless a transform replaces that one. */
  private joinExisting(edge: Edge, added: ImportParts): boolean {
    const { file } = this;
    const { load } = edge;
    const { clause, span } =
      file.facts.loads.find((it) => it.kind === 'import' && it.specifier === load.specifier && !it.clause?.typeOnly) ??
      {};
    const [first, braced] = [clause?.bindings[0], clause?.bindings.find((it) => it.braced)];
    if (
      !span ||
      !first ||
      file.replacedImports.has(span.start) ||
      added.namespace ||
      /^[*=]$/.test(first.imported) ||
      isUntyped(edge)
    )
      return false;
    if (added.default) {
      if (first !== braced || added.named.length > 0 || this.joined.has(span.start)) return false;
      file.edit(insert(span.start + 'import'.length, ` ${added.default},`));
    } else {
      if (!braced) return false;
      file.edit(
        insert(
          braced.start,
          added.named
            .map(([name, local]) => (name === local ? `${name}, ` : `${printName(name, file.style)} as ${local}, `))
            .join(''),
        ),
      );
    }
    this.joined.add(span.start);
    return true;
  }

  /** The variables that hold a module's value, or one member of it. */
  localsOf(edge: Edge, member = WHOLE): string[] {
    const key = `${this.file.specifierOf(edge)}\0${member}`;
    let locals = this.locals.get(key);
    if (!locals) this.locals.set(key, (locals = []));
    return locals;
  }
}

function partsFor({ view }: Edge, { whole, named = [] }: WantedNames): ImportParts {
  if (whole && view?.wholeName) return { named: [[view.wholeName, whole]] };
  if (whole) return { named: [], [view?.whole === 'namespace' ? 'namespace' : 'default']: whole };
  const asDefault = named.find(([member]) => member === 'default');
  return { default: asDefault?.[1], named: named.filter((pair) => pair !== asDefault) };
}

function merge(statement: Statement, added: ImportParts): boolean {
  const { parts } = statement;
  const isEmpty = ({ default: whole, namespace, named }: ImportParts): boolean =>
    !whole && !namespace && named.length === 0;
  if (isEmpty(added)) return true;
  if (statement.clause || ((parts.namespace || added.namespace) && !isEmpty(parts)) || (parts.default && added.default))
    return false;
  Object.assign(parts, { ...added, default: parts.default ?? added.default, named: [...parts.named, ...added.named] });
  statement.hasGrown = true;
  return true;
}

/**
 * A `@ts-ignore` line, if needed. `require` gave `any`, but under `noImplicitAny` tsc rejects an import of a module
 * without types. From TypeScript 6, `strict` is on by default.
 */
function untypedNote({ module, style }: SourceFile, edge: Edge): string {
  const { strict, noImplicitAny = strict ?? !/^[45]\./.test(module.config?.compiler ?? '5.') } =
    module.config?.options ?? {};
  const isEffectOnly = edge.load.site?.bare !== undefined;
  return (noImplicitAny || edge.target?.kind === 'builtin' || edge.target?.kind === 'missing') &&
    !isEffectOnly &&
    isUntyped(edge)
    ? UNTYPED + style.eol
    : '';
}

/** Whether a TypeScript file requires a module for which tsc finds no types. */
export function isUntyped({ from, to, view, load, target }: Edge): boolean {
  if (!from.typed || load.kind !== 'require') return false;
  if (target?.kind === 'builtin') return from.host.lacksNodeTypes === true;
  return to ? !to.typed && !to.describedBy && !from.config?.options.allowJs : view?.types?.().form === 'none';
}

/**
 * `UserStore`, for a `user-store.js` with `module.exports = UserStore`: the module's own name, if only case differs.
 */
function ownNameOf({ to, view }: Edge, base: string): string | undefined {
  const assignment = view?.whole === 'default' ? to?.facts.exports.assignment : undefined;
  const own = assignment?.variable ?? assignment?.value.name;
  return own && own.length > 2 && own.toLowerCase() === base.toLowerCase() ? own : undefined;
}

const pathToName = ({ to, target, load }: Edge): string =>
  to && target?.namesFile ? `${to.pkg.manifest.name ?? ''}/${to.path}` : (target?.specifier ?? load.specifier ?? '');

/** Candidate names for the variable that holds a whole module, best first. */
function wholeNames(edge: Edge): (string | undefined)[] {
  const { base, qualified } = namesFor(pathToName(edge));
  const { site } = edge.load;
  const { invoked, hint } = (site?.member ? undefined : site) ?? {};
  const name = invoked === 'new' ? upperFirst(base) : base;
  // `require('./passport')(app);` is called for its effect, so it is `configurePassport` and not `createPassport`.
  const verb = site?.startsStatement ? 'configure' : 'create';
  const factory = invoked === 'call' && !/^(create|make|get|build)/.test(base) ? verb + upperFirst(base) : undefined;
  if (edge.view?.madeWith) return [`create${upperFirst(base)}`];
  const suffixed = name + (edge.view?.json ? 'Json' : 'Module');
  return [hint, ownNameOf(edge, base), name, factory, suffixed, qualified, suffixed];
}

function memberNames({ target, load }: Edge, member: string): (string | undefined)[] {
  const { base } = namesFor(target?.specifier ?? '');
  return member === 'default'
    ? [load.site?.hint, base, `${base}Default`]
    : [member, load.site?.hint, base + upperFirst(member.replace(/\W/g, ''))];
}
