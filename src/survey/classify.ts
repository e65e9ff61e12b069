// Finds the files that look like modules but are not used as modules: fixtures, templates, browser scripts and build
// output. They get the status `data` and are never edited.
import { AS_COMMONJS } from '../model/claims.js';
import type { Package } from '../model/package.js';
import {
  claimsOn,
  hasRole,
  isComputed,
  isLoadedByTool,
  isPublic,
  isStarted,
  isTest,
  looksLikeTest,
  passesRequireOn,
} from '../model/queries.js';
import { once } from '../support/lazily.js';
import { reachable } from '../support/graphs.js';
import { fixtureFolderOf, folderOf, inFolder, isUnder, testDataFolderOf } from '../support/paths.js';
import { byCode, type DraftGraph, type DraftModule, type DraftPathReference } from './draft.js';
import { fixtureFolderIn, keepLoadable, keepRequired } from './loadable-data.js';

const BUILD_OUTPUT = /(^|\/)(dist|coverage|\.next|\.nuxt|storybook-static)\/|[.-](min|bundle)\.js$/;
/** Folders that a web server sends as they are, as with `express.static('public')`. */
const SERVED = /(^|\/)(public|static|www|wwwroot|assets)\//;
/** Globals that show a script is for a browser page or a web worker. */
const PAGE_GLOBALS = ['window', 'document', 'importScripts', 'jQuery', '$'];
/** Globals that show a script under `test/` is run by a test runner or by Node. */
const RUNNER_GLOBALS = ['describe', 'it', 'test', 'suite', 'before', 'beforeEach', 'process', 'global', 'globalThis'];

/**
 * Why a file seems not to be a module.
 * - `text`: code reads or evaluates its text, as with `fs.readFileSync('./a.js')`.
 * - `fixture`: it is in a folder such as `fixtures/` or `templates/`.
 * - `sample`: a test passes its path to the code under test, as in `scan(path.join(__dirname, 'files/a.js'))`.
 * - `classic`: a `<script>` tag or a web worker runs it, or a claim says that it is data.
 * - `output`: a build wrote it, as with `dist/a.js` or `a.min.js`.
 */
type Reason = 'text' | 'fixture' | 'sample' | 'classic' | 'output';

/** A package that is only a test's input. */
export const isSamplePackage = ({ path, manifest, isWorkspace }: Package): boolean =>
  !isWorkspace &&
  (fixtureFolderOf(path) !== undefined || (testDataFolderOf(path) !== undefined && manifest.scripts === undefined));

/** JavaScript with no import, require or export, so nothing says that Node runs it as a module. */
const isBareScript = ({ typed, facts: { traits } }: DraftModule): boolean => !typed && !traits.esm && !traits.commonjs;

/** An `a.test.js` that loads non-test code is a test and not a sample, even if no known runner claims it. */
const isSuiteByName = ({ path, edges }: DraftModule): boolean =>
  /[.-](test|spec)\.[cm]?[jt]s$/.test(path) && edges.some(({ to }) => to && !looksLikeTest(to));

const evaluatesText = ({ edges, facts }: DraftModule): boolean =>
  edges.some(({ load }) => /^(node:)?vm$/.test(load.specifier ?? '')) || facts.freeNames.includes('eval');

/**
 * Whether a module could run a sample, through `require(file)` or a child process. Only then do samples need a
 * `{ "type": "commonjs" }` package.json beside them, which might otherwise change what the test finds.
 */
const mayLoadWhatItIsGiven = (module: DraftModule): boolean =>
  passesRequireOn(module) ||
  module.edges.some(({ load: { specifier, kind }, runs }) =>
    specifier === undefined
      ? runs && kind !== 'resolve' && !looksLikeTest(module)
      : /^(node:)?(child_process|worker_threads|cluster)$/.test(specifier),
  );

/** A suspect (a file with a `Reason`) becomes data unless a file that is not a suspect loads it, however indirectly. */
export function classify(graph: DraftGraph, pathReferences: DraftPathReference[]): void {
  const suspects = new Evidence(graph, pathReferences).suspects();
  const roots = [...graph.modules.values()].filter((module) => !suspects.has(module));
  const used = reachable(roots, ({ edges }) => edges.flatMap(({ to, runs }) => (runs && to) || []));
  const loaders = new Set(suspects.size > 0 ? roots.filter(mayLoadWhatItIsGiven).map(({ pkg }) => pkg) : []);
  const loadable: DraftModule[] = [];
  for (const [module, reason] of suspects) {
    if (used.has(module) || module.status === 'ignored') continue;
    module.status = 'data';
    if (mayBeLoaded(module, reason, loaders.has(module.pkg))) loadable.push(module);
  }
  keepLoadable(graph, loadable, pathReferences);
  for (const module of loadable.filter((it) => suspects.get(it) !== 'output')) keepRequired(graph, module);
  for (const module of graph.modules.values())
    module.importers = module.importers.filter(({ from }) => from.status !== 'data');
  keepTextOfModules(graph, pathReferences);
}

function mayBeLoaded({ path, facts, typed }: DraftModule, reason: Reason, hasLoader: boolean): boolean {
  const isSample = reason === 'sample' || (reason === 'text' && typed && testDataFolderOf(path) !== undefined);
  const runsAsCommonJs = !facts.failure && (facts.traits.commonjs || (typed && isSample));
  return runsAsCommonJs && (reason === 'fixture' || reason === 'output' || (isSample && hasLoader));
}

/** Collects the suspects, from each file's name and from how the paths in the code use it. */
class Evidence {
  private readonly reasons = new Map<DraftModule, Reason>();
  private readonly loadedByName = new Set<DraftModule>();
  /** Folders such as `test/files`, whose paths a test passes to the code under test. */
  private readonly handedOver = new Set<string | undefined>();
  /** The known starts of computed specifiers, as project paths: `plugins/` in `require('./plugins/' + name)`. */
  private readonly prefixes: string[];
  private readonly graph: DraftGraph;
  /** Whether any TypeScript stands outside the tests' data folders. If none does, nothing compiles those inside. */
  private readonly hasTypeScript = once(() =>
    [...this.graph.modules.values()].some(
      (it) => it.typed && !it.declaration && (isTest(it) || testDataFolderOf(it.path) === undefined),
    ),
  );

  constructor(graph: DraftGraph, pathReferences: DraftPathReference[]) {
    this.graph = graph;
    for (const pathReference of pathReferences) this.weigh(pathReference);
    const prefixes = [...graph.modules.values()].flatMap(({ path, facts }) =>
      facts.loads.flatMap(({ prefix }) => (prefix?.startsWith('.') ? inFolder(folderOf(path), prefix) : [])),
    );
    this.prefixes = [...new Set(prefixes)].filter(Boolean);
  }

  suspects(): Map<DraftModule, Reason> {
    const suspects = new Map<DraftModule, Reason>();
    for (const module of this.graph.modules.values()) {
      const isClaimed = claimsOn(module, 'data').length > 0;
      const reason = isClaimed ? 'classic' : this.reasonFor(module);
      if (reason && (isClaimed || !this.isRun(module)) && !isKnownToRun(module, reason)) suspects.set(module, reason);
    }
    return suspects;
  }

  private weigh(pathReference: DraftPathReference): void {
    const { by, mention, modules, folder } = pathReference;
    const isRun = runsWhatItNames(pathReference) && !namesTemplate(pathReference);
    const isHandedOver = mention.role === 'other' && looksLikeTest(by);
    for (const module of modules) {
      const reason = module === by ? undefined : reasonFrom(pathReference, module, isRun);
      if (reason) this.reasons.set(module, reason);
      if (isRun) this.loadedByName.add(module);
      const home = isHandedOver ? testDataFolderOf(module.path) : undefined;
      if (home !== undefined && isUnder(home, folder ?? module.path)) this.handedOver.add(home);
    }
  }

  private reasonFor(module: DraftModule): Reason | undefined {
    const isSample =
      this.handedOver.size > 0 &&
      this.handedOver.has(testDataFolderOf(module.path)) &&
      !(module.typed && this.hasTypeScript() && (module.config?.lists(module.path) ?? true)) &&
      !isSuiteByName(module) &&
      !fixtureFolderIn(module);
    const reason = this.reasons.get(module);
    // `sample` outranks `text`: a test may call `readFileSync('test/files/a.ts')` and also `scan('test/files/a.ts')`,
    // and `scan` may require that file.
    return isSample && reason !== 'classic' ? 'sample' : (reason ?? reasonByName(module));
  }

  private isRun(module: DraftModule): boolean {
    return this.loadedByName.has(module) || this.prefixes.some((prefix) => module.path.startsWith(prefix));
  }
}

/** The path goes to a call such as `fork()`, or its file has a computed require that may be given it. */
function runsWhatItNames({ by, mention: { role, worker }, folder, isForLoader }: DraftPathReference): boolean {
  if (role === 'read' || role === 'write') return false;
  if (isForLoader) return true;
  return (role === 'start' && !worker) || (folder !== by.pkg.folder && by.edges.some(isComputed));
}

/** `{ template: path.join(__dirname, 'template.js') }` names a file to copy, even beside a computed require. */
const namesTemplate = ({ mention, folder }: DraftPathReference): boolean =>
  mention.role === 'other' && folder === undefined && /(^|[/._-])(template|tmpl|tpl)\.js$/.test(mention.path);

function reasonFrom(pathReference: DraftPathReference, module: DraftModule, isRun: boolean): Reason | undefined {
  const { by, mention, folder } = pathReference;
  if (namesTemplate(pathReference)) return 'text';
  if (!isRun && folder === undefined && isBareScript(module) && evaluatesText(by)) return 'text';
  if (mention.worker && !module.facts.traits.commonjs && !module.facts.traits.esm) return 'classic';
  return mention.role === 'read' && folder !== by.pkg.folder && folder !== folderOf(by.path) ? 'text' : undefined;
}

function reasonByName(module: DraftModule): Reason | undefined {
  const { path, pkg, facts, typed, config } = module;
  if (fixtureFolderIn(module) && !(typed && config?.lists(path))) return 'fixture';
  if (BUILD_OUTPUT.test(path.slice(pkg.folder.length))) return 'output';
  if (!isBareScript(module)) return undefined;
  const uses = (names: string[]): boolean => names.some((name) => facts.freeNames.includes(name));
  if (uses(PAGE_GLOBALS) || SERVED.test(path)) return 'classic';
  return testDataFolderOf(path) && !uses(RUNNER_GLOBALS) ? 'text' : undefined;
}

/**
 * Whether only weak claims load a sample: it is an argument of the project's own program, as in `./bin/scan.js
 * test/files/a.js`, or it merely has the name of a tool's config.
 */
const isOnlyInput = (module: DraftModule): boolean =>
  claimsOn(module, 'loads').every(
    ({ by, role }) => /^[^@].*\/|\.[cm]?js$/.test(by.tool) || (role === 'config' && by.file === module.path),
  );

/** Whether a claim shows that a tool or a user runs the file, which outweighs the reason to suspect it. */
function isKnownToRun(module: DraftModule, reason: Reason): boolean {
  const isLoaded = isLoadedByTool(module) && !(reason === 'sample' && isOnlyInput(module));
  if (isLoaded || isTest(module) || hasRole(module, 'alternative')) return true;
  if (isPublic(module) && !(reason === 'sample' && testDataFolderOf(module.pkg.path) !== undefined)) return true;
  // Among test data, a shebang alone does not make a program.
  const isUnnamedText =
    reason === 'text' && testDataFolderOf(module.path) !== undefined && claimsOn(module, 'names').length === 0;
  return isStarted(module) && reason !== 'fixture' && reason !== 'sample' && !isUnnamedText;
}

/** A module that is also read as text, or run by a `<script>` tag, stays CommonJS so that its text does not change. */
function keepTextOfModules(graph: DraftGraph, pathReferences: DraftPathReference[]): void {
  const keep = (module: DraftModule, usedBy: string): void => {
    const because = { code: 'read-as-text' as const, details: [usedBy] };
    graph.claim(module, byCode({ path: usedBy }), { ...AS_COMMONJS, because });
  };
  const writes = pathReferences.filter(({ mention }) => mention.role === 'write');
  for (const {
    by,
    mention,
    modules: [module],
    folder,
  } of pathReferences) {
    if (mention.role !== 'read' || folder !== undefined || !module || module === by || by.status === 'data') continue;
    // A script that reads a file and writes it back, as to bump a version number, works on either format.
    const isEdited = writes.some((it) => it.by === by && it.modules[0] === module);
    if (module.facts.traits.commonjs && !isEdited) keep(module, by.path);
  }
  for (const module of graph.live()) for (const { by } of claimsOn(module, 'data')) keep(module, by.file);
}
