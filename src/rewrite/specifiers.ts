// Works out each specifier after the run: with its extension, after a rename, or in place of a path alias.
import type { Load } from '../model/facts/index.js';
import { type Edge, isConverted, isRenamed, type Module } from '../model/plan.js';
import { claimsOn } from '../model/queries.js';
import type { Resolution } from '../model/resolution.js';
import {
  folderOf,
  isComponent,
  isRelative,
  formatLetterOf,
  relativeSpecifier,
  withFormatLetter,
} from '../support/paths.js';

export interface SpecifierRules {
  /** `add-extensions` runs. */
  addsExtensions: boolean;
  /** The user named `add-extensions` explicitly, so sources that only a bundler compiles get extensions too. */
  forcesExtensions: boolean;
  /** `package-json` runs, so files get their new names. */
  renames: boolean;
  /** Whether its package is left as it is. */
  isKept(module: Module): boolean;
  /** Whether its package goes without `"type": "module"`. */
  keepsType(module: Module): boolean;
}

/** Import specifiers are URLs, where these characters mean something. */
const escapeUrl = (specifier: string): string =>
  specifier.replace(/(?<!^)#|[%?\\\t\n\r]/g, (character) => encodeURIComponent(character));

/** Whether Node's rules for imports apply to a specifier after the run. */
function followsImportRules({ from, load, how }: Edge, rules: SpecifierRules): boolean {
  const { addsExtensions, forcesExtensions } = rules;
  if (!addsExtensions || isForRequire(load) || from.status === 'ignored') return false;
  if (from.config?.dual) return isImportSyntax(load) && !rules.isKept(from);
  if (isLeftToBundler(from, rules) && !forcesExtensions) return false;
  if (load.kind === 'dynamic')
    return how === 'import' && ((from.status === 'open' && !rules.isKept(from)) || forcesExtensions);
  return isConverted(from) && how !== 'require';
}

/** `require.resolve('./a')` and `jest.mock('./a')` go on finding files as `require` does. */
const isForRequire = ({ kind, mocker }: Load): boolean =>
  kind === 'resolve' || (kind === 'mock-call' && !mocker?.takesImportPath);

const isImportSyntax = ({ kind, clause }: Load): boolean => kind !== 'require' && clause?.bindings[0]?.imported !== '=';

/** Whether only a bundler loads the file, and will go on finding `./a` without an extension. */
function isLeftToBundler(module: Module, rules: SpecifierRules): boolean {
  const { typed, host, path, origin, pkg } = module;
  if (isComponent(path)) return true;
  const worksAlready =
    pkg.manifest.type === 'module' ? origin === 'native' : rules.keepsType(module) && !formatLetterOf(path);
  return !host.node && !host.browser && !host.isAlsoForNode && (typed || host.isLoose === true || worksAlready);
}

/** The specifier that an edge has after the run. */
export function newSpecifier(edge: Edge, rules: SpecifierRules): string {
  const { target, load, provided } = edge;
  const written = load.specifier ?? '';
  if (provided?.specifier && edge.how !== 'require' && rules.renames) return provided.specifier;
  if (!target || !mayChange(edge, target)) return written;
  const name =
    throughDeclarations(edge, rules) ?? (target.alias ? forAlias(edge, target, rules) : forFile(edge, target, rules));
  return name ?? written;
}

/**
 * Some specifiers must stay short: React Native's Metro picks `a.ios.js` or `a.js` for `./a`. In bundled code, an asset
 * such as `./style.css` stays as it is written too.
 */
function mayChange({ from, to }: Edge, { kind, specifier }: Resolution): boolean {
  if (kind === 'missing' || kind === 'builtin') return false;
  if (to) return !claimsOn(to, 'names').some(({ withoutExtension }) => withoutExtension);
  return from.host.node || /\.[cm]?js(on)?$/.test(specifier);
}

/**
 * tsc finds declarations in another folder through the `types` of package.json, which a full path to the script would
 * bypass. An import that tsc does not emit can name the declarations instead.
 */
function throughDeclarations(edge: Edge, rules: SpecifierRules): string | undefined {
  const { from, to, load, runs } = edge;
  const types = to?.describedBy;
  if (!types || !from.typed || folderOf(types.path) === folderOf(to.path) || (runs && from.config?.emits))
    return undefined;
  if (!isRelative(load.specifier ?? '') || !followsImportRules(edge, rules)) return undefined;
  return relativeSpecifier(folderOf(from.path), types.newPath.replace(/\.d\.([cm]?)ts$/, '.$1js'));
}

/** For a path alias such as `@app/a`: `#app/a.js`, a relative path, `@app/a.js`, or undefined to leave it. */
function forAlias(edge: Edge, target: Resolution, rules: SpecifierRules): string | undefined {
  const { unaliased, to } = edge;
  if (unaliased?.startsWith('#') && rules.renames) return unaliased;
  if (target.aliasLasts && edge.from.typed && followsImportRules(edge, rules))
    return withEndingOf(edge, fullSpecifier(edge, target, rules));
  const mustGo = (unaliased !== undefined && rules.addsExtensions) || (rules.renames && isRenamed(to));
  if (mustGo) return fullSpecifier(edge, target, rules);
  return rules.forcesExtensions && followsImportRules(edge, rules)
    ? withEndingOf(edge, fullSpecifier(edge, target, rules))
    : undefined;
}

/**
 * `@app/a` becomes `@app/a.js`, as tsc demands under `nodenext`. An alias that does not end in the file's name stays.
 */
function withEndingOf({ load: { specifier = '' } }: Edge, relative: string): string {
  const last = specifier.slice(specifier.lastIndexOf('/'));
  const at = specifier.includes('/') ? relative.lastIndexOf(last) : -1;
  const ending = at === -1 ? '' : relative.slice(at + last.length);
  return /^(\/index)?\.\w+$/.test(ending) ? specifier + ending : specifier;
}

function forFile(edge: Edge, target: Resolution, rules: SpecifierRules): string | undefined {
  const followsRename = rules.renames && isRenamed(edge.to) && target.namesFile;
  return followsRename || followsImportRules(edge, rules) ? fullSpecifier(edge, target, rules) : undefined;
}

/** The specifier with its extension, under the file's new name. */
function fullSpecifier(edge: Edge, target: Resolution, rules: SpecifierRules): string {
  const { from, to, load, how } = edge;
  const name =
    rules.renames && isRenamed(to) && target.namesFile
      ? withFormatLetter(target.specifier, formatLetterOf(to.newPath))
      : target.specifier;
  return how === 'require' || from.typed || load.kind === 'resolve' ? name : asUrl(edge, name);
}

/** Escapes a name for an import. One that Node ran as an import before keeps its `?query` and its own escapes. */
function asUrl({ from, load }: Edge, name: string): string {
  const written = load.specifier ?? '';
  if (load.kind === 'require') return escapeUrl(name);
  const query = from.origin === 'native' && !/[?#]/.test(name) ? (/(?<!^)[?#].*/s.exec(written)?.[0] ?? '') : '';
  return written.includes('%') && encodeURI(name) + query === written ? written : escapeUrl(name) + query;
}
