// Makes Node read each file in its planned format, while all that finds the file by name still does. The means are a
// new extension, a forwarder under the old name, and a package.json that keeps a folder CommonJS.
import { isConverted, type Module } from '../model/plan.js';
import { claimsOn } from '../model/queries.js';
import { groupBy, withPrefix } from '../support/collections.js';
import {
  folderOf,
  foldersAbove,
  isComponent,
  isUnder,
  keepsName,
  type FormatLetter,
  formatLetterOf,
  withFormatLetter,
} from '../support/paths.js';
import { commonJsEntryFor } from './commonjs-entry.js';
import { type CommonJsFolderChoice, type Decisions } from './decisions.js';

/** With more forwarders than this in one folder, a package.json for the folder is the smaller change. */
const MOST_FORWARDERS = 3;

function isInCommonJsFolder({ commonJsFolders }: Decisions, { path, pkg }: Module): boolean {
  if (commonJsFolders.size === 0) return false;
  return foldersAbove(path).some((folder) => folder.length > pkg.folder.length && commonJsFolders.has(folder));
}

/** Whether a `.js` file in this module's place is read as an ES module after the run. */
function typeIsModule(decisions: Decisions, module: Module): boolean {
  const mode = decisions.modeOf(module);
  return (mode === 'type' || mode === 'module') && !isInCommonJsFolder(decisions, module);
}

const isListedIn = (module: Module, folder: string): boolean =>
  claimsOn(module, 'names').some(({ listedIn }) => listedIn === folder);

/**
 * Handles the files that cannot take the extension which their format needs. One that cannot be `.mjs` stays CommonJS.
 * One that cannot be `.cjs` keeps its folder CommonJS.
 */
export function place(decisions: Decisions): void {
  const open = decisions.live.filter(
    ({ status, declaration, path, config }) => status === 'open' && !declaration && !isComponent(path) && !config?.dual,
  );
  keepCrowdedFolders(decisions, open);
  pinPatterns(decisions);
  for (const module of open) {
    if (!typeIsModule(decisions, module)) {
      if (module.host.node && !canTakeLetter(decisions, module, 'm'))
        decisions.stepDown(module, 'name-needed', { cause: decisions.causeOfMjsNames(module.pkg) });
    } else if (module.format === 'commonjs' && !canTakeLetter(decisions, module, 'c'))
      keepFolderAround(decisions, module);
    // The folder's package.json does not apply to tsc's output, so the whole package must keep its `type`.
    if (module.format === 'commonjs' && module.config?.emits && isInCommonJsFolder(decisions, module))
      keepFolderAround(decisions, module);
  }
}

/** Whether a file can be renamed to `.cjs` or `.cts` (for `c`), or to `.mjs` or `.mts` (for `m`). */
function canTakeLetter(
  { graph }: Decisions,
  { path, pin, typed, format, cause, host, importers }: Module,
  letter: FormatLetter,
): boolean {
  if (host.hasOldCompiler) return false;
  const hasSuchName = /\.[cm]?[jt]s$/.test(path) || (format === 'commonjs' && !keepsName(path));
  if (!hasSuchName || (formatLetterOf(path) !== letter && graph.paths.has(withFormatLetter(path, letter))))
    return false;
  // A forwarder is JavaScript and an ES module, so it can stand neither for TypeScript nor for a file that is reloaded.
  // `proxyquire('./a')` is no obstacle, since its specifier is updated and so skips the forwarder.
  const isReloadedBlindly = cause?.code === 'reloaded' && !importers.some(({ load }) => load.mockKind === 'reload');
  return pin === undefined || (pin === 'forwarder' && letter === 'c' && !typed && !isReloadedBlindly);
}

/** Keeps a folder CommonJS if most of its files would need a forwarder. */
function keepCrowdedFolders(decisions: Decisions, open: Module[]): void {
  const forwarded = open.filter(
    (it) => it.format === 'commonjs' && it.pin === 'forwarder' && typeIsModule(decisions, it),
  );
  for (const [folder, modules] of groupBy(forwarded, ({ path }) => folderOf(path))) {
    const [first] = modules;
    const isMostOfIt =
      modules.length > MOST_FORWARDERS && modules.length * 2 > withPrefix(decisions.graph.sources, `${folder}/`).length;
    // A shipped file that must keep its name could not be an ES module under that package.json.
    const wouldHoldOthers = open.some((it) => it.isShipped && isConverted(it) && it.pin && isUnder(folder, it.path));
    if (first && isMostOfIt && !wouldHoldOthers && folder !== first.pkg.folder && !isListedIn(first, folder))
      keepFolderAround(decisions, first);
  }
}

/** `"./lib/*": "./lib/*.js"` in `exports` can change to `.mjs` only if all its files do. Otherwise all are pinned. */
function pinPatterns(decisions: Decisions): void {
  for (const paths of decisions.graph.patterns) {
    const group = paths.flatMap((path) => decisions.modules.get(path) ?? []);
    if (group.every((it) => isConverted(it) && !it.pin && !typeIsModule(decisions, it))) continue;
    for (const module of group) decisions.pin(module, 'forwarder');
  }
}

/** Keeps the folder around a module CommonJS, so that the module can keep its `.js` name. */
function keepFolderAround(decisions: Decisions, module: Module): void {
  const { path, pkg, output, cause } = module;
  const own = folderOf(path);
  // node-pg-migrate would take a package.json among its migrations for one of them, so that goes one folder up.
  const isInTheWay = claimsOn(module, 'names').some(({ listedIn, skipsOthers }) => listedIn === own && !skipsOthers);
  // A package.json among the sources does not apply to the compiler's output.
  const folder = output !== undefined ? pkg.folder : isInTheWay ? folderOf(own) : own;
  decisions.keepFolder(pkg, folder, { file: path, cause });
}

/** A package in which nothing becomes an ES module is better left alone. */
export function keepIdlePackages(decisions: Decisions): void {
  const isBusy = (module: Module): boolean =>
    (isConverted(module) && !module.declaration) || module.config?.dual === true;
  const busy = new Set([...decisions.modules.values()].filter(isBusy).map(({ pkg }) => pkg));
  for (const pkg of decisions.packages.keys()) if (!busy.has(pkg)) decisions.keepPackage(pkg);
}

/** The folders that do get a package.json: the outermost ones, in packages that change their type. */
export function finalCommonJsFolders(decisions: Decisions): Map<string, CommonJsFolderChoice> {
  const { commonJsFolders } = decisions;
  const isNested = (folder: string, { pkg }: CommonJsFolderChoice): boolean =>
    foldersAbove(folder).some((above) => above.length > pkg.folder.length && commonJsFolders.has(above));
  return new Map(
    [...commonJsFolders].filter(([folder, it]) => decisions.modeOf(it) === 'type' && !isNested(folder, it)),
  );
}

/** Gives each file the extension that its format needs. */
export function assignNames(decisions: Decisions): void {
  const open = decisions.live.filter(({ status }) => status === 'open');
  for (const module of open) if (!module.declaration) nameScript(decisions, module);
  for (const module of open) if (module.declaration) nameDeclaration(decisions, module);
  for (const module of open)
    if (module.shape?.hasDefault && module.newPath === module.path && !module.shape.requireValue)
      decisions.describe(module, { commonJsEntry: commonJsEntryFor(decisions, module) });
}

const isTaken = ({ graph, modules }: Decisions, path: string): boolean =>
  graph.paths.has(path) && modules.get(path)?.isNeedless !== 'file';

function nameScript(decisions: Decisions, module: Module): void {
  const { path, pin } = module;
  const letter = formatLetterFor(decisions, module);
  // A source that tsc builds in both formats keeps its name: each build gets a package.json that says its format.
  if (
    letter === formatLetterOf(path) ||
    keepsName(path) ||
    module.config?.dual ||
    isTaken(decisions, withFormatLetter(path, letter))
  )
    return;
  decisions.describe(module, {
    newPath: withFormatLetter(path, letter),
    forwarded: letter === 'c' && pin === 'forwarder' && path.endsWith('.js'),
  });
}

/** A `.d.ts` file follows the extension of the script that it describes: `a.cjs` needs `a.d.cts`. */
function nameDeclaration(decisions: Decisions, module: Module): void {
  const script = module.describes;
  const isCommonJs = script
    ? script.format === 'commonjs'
    : !typeIsModule(decisions, module) && formatLetterOf(module.path) !== 'm';
  if (script && script.newPath !== script.path)
    decisions.describe(module, { newPath: withFormatLetter(module.path, formatLetterOf(script.newPath)) });
  // `declare module 'x' { export = x }` is an error in the declarations of an ES module, so that file becomes `.d.cts`.
  const { traits, exportEquals } = module.facts;
  const isRefused =
    !script &&
    !isCommonJs &&
    traits.commonjs &&
    !traits.esm &&
    !exportEquals &&
    module.config?.options.skipLibCheck !== true;
  if (isRefused && formatLetterOf(module.path) === '')
    decisions.describe(module, { newPath: withFormatLetter(module.path, 'c') });
  if (isCommonJs || isRefused) decisions.leave(module);
}

/** The `c` or `m` that a module's extension needs, or nothing where plain `.js` or `.ts` has the right format. */
function formatLetterFor(decisions: Decisions, module: Module): FormatLetter {
  const letter = formatLetterOf(module.path);
  const isModuleScope = typeIsModule(decisions, module);
  if (module.format === 'commonjs') return isModuleScope ? 'c' : letter;
  if (!module.host.node || !/[^/]\.[^/]+$/.test(module.path)) return letter === 'c' ? '' : letter;
  if (!isModuleScope) return 'm';
  return letter === 'm' && (decisions.constraints.ext !== 'js' || module.pin) ? 'm' : '';
}
