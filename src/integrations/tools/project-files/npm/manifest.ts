// Edits each package.json: `type`, `engines`, `imports`, and the fields that name a renamed or new file.
import { APPEND } from '../../../../formats/settings/index.js';
import type { Package } from '../../../../model/package.js';
import { isRenamed, type Module, type PackagePlan } from '../../../../model/plan.js';
import { isPublic } from '../../../../model/queries.js';
import { isGlob, matching, pathMatcher } from '../../../../project/globs.js';
import { isWithin } from '../../../../project/node-version.js';
import { withPrefix } from '../../../../support/collections.js';
import { isObject, stringsIn } from '../../../../support/json-values.js';
import {
  inFolder,
  formatLetterOf,
  relativePath,
  relativeSpecifier,
  withFormatLetter,
} from '../../../../support/paths.js';
import { jsonOffset, type KeyPath, nest } from '../../../../text/json.js';
import { modulesOf } from '../../../members.js';
import { followRename, lostBy, withEnding } from '../../../names/follow.js';
import { matchingSources } from '../../../names/refer.js';
import type { FilesContext } from '../../../types.js';

const PATH_FIELDS = [
  'main',
  'module',
  'bin',
  'browser',
  'exports',
  'imports',
  'types',
  'typings',
  'files',
  'sideEffects',
];
/** Fields that may leave out the extension, as `"main": "lib/index"` does. */
const ENTRY_FIELDS = /^(main|module|bin|browser)$/;

export function updateManifests(context: FilesContext): void {
  for (const [pkg, plan] of context.plan.packages) {
    if (pkg.isFormatMarker) continue;
    const editor = new ManifestEditor(context, pkg);
    const hasRenames = modulesOf(context.plan, pkg).some(isRenamed);
    if (hasRenames) editor.followRenames();
    if (plan.mode !== 'kept' && (plan.mode !== 'mjs' || (pkg.exists && hasRenames))) editor.declareFormat(plan);
    for (const module of modulesOf(context.plan, pkg))
      if (module.commonJsEntry) editor.pointRequireAt(module, module.commonJsEntry);
  }
}

/** Edits one package.json. */
class ManifestEditor {
  private readonly context: FilesContext;
  private readonly pkg: Package;

  constructor(context: FilesContext, pkg: Package) {
    this.context = context;
    this.pkg = pkg;
  }

  declareFormat(plan: PackagePlan): void {
    const { mode, imports } = plan;
    for (const [key, target] of imports) this.set(['imports', key], target, ['exports', 'types', 'main', 'type']);
    if (mode === 'type') this.set(['type'], 'module', ['license', 'description', 'version', 'name']);
    if (mode === 'type' || mode === 'mjs') this.writeMainInFull(mode);
    if (this.needsEngines(plan)) this.raiseEngines(plan.node.range);
  }

  /**
   * Points `main`, and each place in `exports` that `require` reaches, at `entry`: the new `.cjs` file that gives
   * `require` the old value of a library's entry.
   */
  pointRequireAt(module: Module, entry: string): void {
    const { manifest, folder } = this.pkg;
    const specifier = relativeSpecifier(folder, entry);
    this.pointMainAt(module, specifier);
    for (const [keys, text] of stringsIn(manifest.exports, ['exports']))
      if (this.moduleAt(text) === module && !keys.includes('import') && !keys.includes('types'))
        this.set(keys, keys.includes('require') ? specifier : { require: specifier, default: text });
    const patterns = stringsIn(manifest.files).map(([, text]) => inFolder(folder, text));
    // npm always packs `main`, but the ES module that it now loads must be in `files`.
    for (const path of patterns.length > 0 ? [module.path, entry] : [])
      if (!pathMatcher(patterns)(path)) this.set(['files', APPEND], relativePath(folder, path));
  }

  private pointMainAt(module: Module, specifier: string): void {
    const { main, exports, types, typings } = this.pkg.manifest;
    if (this.moduleAt(main ?? 'index.js') !== module || (main === undefined && exports)) return;
    this.set(['main'], main?.startsWith('./') ? specifier : specifier.slice(2), ['type', 'version']);
    // tsc found `index.d.ts` beside `"main": "index.js"`, but would look for `index.d.cts` beside the new one.
    if (module.describedBy && !types && !typings)
      this.set(['types'], relativePath(this.pkg.folder, module.describedBy.newPath), ['main']);
  }

  followRenames(): void {
    for (const field of PATH_FIELDS) {
      for (const [keys, text] of stringsIn(this.pkg.manifest[field], [field])) {
        if (isGlob(text)) this.widenGlob(keys, text);
        else this.follow(keys, text);
      }
    }
    this.followBrowserKeys();
  }

  private set(keys: KeyPath, value: unknown, after: string[] = []): void {
    const { draft, set } = this.context;
    const isEmpty = (draft.read(this.pkg.path) ?? '{}').trim() === '{}';
    if (isEmpty) draft.write(this.pkg.path, `${JSON.stringify(nest(keys, value), null, 2)}\n`);
    else set(this.pkg.path, keys, value, { after });
  }

  /**
   * Whether to set `engines.node`: in the root and in published packages, unless a platform or browser runs the code.
   */
  private needsEngines({ mode, hasOwnNode }: PackagePlan): boolean {
    const { manifest, folder } = this.pkg;
    const { target, node } = this.context.tools.options;
    if (hasOwnNode || target === 'browser' || (mode === 'module' && node === undefined)) return false;
    return folder === '' || (manifest.name !== undefined && !manifest.private);
  }

  private raiseEngines(range: string): void {
    const { manifest, path } = this.pkg;
    if (isWithin(manifest.engines?.node, range)) return;
    if (isObject(manifest.engines)) this.set(['engines', 'node'], range);
    else this.set(['engines'], { node: range });
    const at = jsonOffset(this.context.project.files.read(path) ?? '{}', ['engines']);
    this.context.report({ code: 'engines-raised', file: path, at, details: [range] });
  }

  /**
   * Changes `"main": "lib"` to `"lib/index.js"`. An ES module must be named in full as `main`, and Node looks for no
   * `index.cjs` or `index.mjs`.
   */
  private writeMainInFull(mode: PackagePlan['mode']): void {
    const { main } = this.pkg.manifest;
    const written = typeof main === 'string' ? main : undefined;
    const module = written === undefined ? this.implicitMain() : this.moduleAt(written);
    if (!module || module.status === 'data' || /\.[cm]?[jt]sx?$/.test(written ?? '')) return;
    const file = module.output ?? module.path;
    const isSame = module.newPath === module.path;
    if (mode === 'mjs' && isSame) return;
    const inFull = relativeSpecifier(
      this.pkg.folder,
      isSame ? file : withFormatLetter(file, formatLetterOf(module.newPath)),
    );
    this.set(['main'], written?.startsWith('./') ? inFull : inFull.slice(2), ['type', 'version']);
  }

  /** The `index.js` of a package without `main`, if anything reaches it that way. */
  private implicitMain(): Module | undefined {
    const { exports, name } = this.pkg.manifest;
    const module = exports === undefined && name !== undefined ? this.moduleAt('index.js') : undefined;
    return module && (isPublic(module) || module.importers.length > 0 || module.newPath !== module.path)
      ? module
      : undefined;
  }

  private moduleAt(written: string): Module | undefined {
    const { project, plan } = this.context;
    const path = inFolder(this.pkg.folder, written.replace(/^\//, ''));
    return plan.modules.get(path) ?? plan.modules.get(project.resolver.sourceAt(path) ?? '');
  }

  private renamedAt(text: string, mayLackExtension: boolean): string | undefined {
    const isWhole = /\.[cm]?[jt]s$/.test(text) || this.context.project.files.has(inFolder(this.pkg.folder, text));
    const module = mayLackExtension || isWhole ? this.moduleAt(text) : undefined;
    return isRenamed(module) ? followRename(text, module) : undefined;
  }

  private follow(keys: KeyPath, text: string): void {
    // A `main` without its extension is left to `writeMainInFull`.
    const isShortMain = keys[0] === 'main' && !/\.[cm]?js$/.test(text);
    const renamed = isShortMain ? undefined : this.renamedAt(text, ENTRY_FIELDS.test(String(keys[0])));
    if (renamed === undefined) return;
    // Both a forwarder and the file behind it have to be packed.
    this.set(keys[0] === 'files' && this.moduleAt(text)?.forwarded ? ['files', APPEND] : keys, renamed);
  }

  /** In `"browser": { "./lib/node.js": "./lib/web.js" }`, the keys are paths too. */
  private followBrowserKeys(): void {
    const { browser } = this.pkg.manifest;
    for (const [key, value] of Object.entries(isObject(browser) ? browser : {})) {
      const renamed = key.startsWith('.') ? this.renamedAt(key, true) : undefined;
      if (!renamed) continue;
      this.set(['browser', renamed], (typeof value === 'string' && this.renamedAt(value, true)) || value, [key]);
      this.set(['browser', key], undefined);
    }
  }

  /**
   * Makes a glob match renamed files. In a list such as `files`, `lib/*.js` gets `lib/*.cjs` beside it. A pattern in
   * `exports` or `imports` has only one target, which is replaced.
   */
  private widenGlob(keys: KeyPath, glob: string): void {
    if (!/\.[cm]?[jt]s$/.test(glob)) return;
    const { project, plan } = this.context;
    const isMap = keys[0] === 'exports' || keys[0] === 'imports';
    const pattern = inFolder(this.pkg.folder, isMap ? glob.replace('*', '**/*') : glob.replace(/^!/, ''));
    // `dist/*.d.ts` follows the scripts: tsc writes `a.d.cts` beside `a.cjs`.
    const isForTypes = pattern.endsWith('.d.ts') && matching(project.sources, pattern).length === 0;
    const scripts = isForTypes ? pattern.replace(/d\.ts$/, 'js') : pattern;
    const modules = matchingSources(project, scripts).flatMap((path) => plan.modules.get(path) ?? []);
    const mapped = new Set(isMap ? plan.graph.patterns.flat() : []);
    const packed = isMap
      ? modules.filter(({ path }) => mapped.has(path))
      : modules.map((module) => ({ ...module, forwarded: false }));
    for (const extension of lostBy(scripts, packed).extensions) {
      const ending = isForTypes ? extension.replace('js', 'ts') : extension;
      this.set(isMap ? keys : [...keys.slice(0, -1), APPEND], withEnding(glob, ending));
    }
  }
}

/** Adds the new package.json of a folder that stays CommonJS to `files`, if that folder's scripts are published. */
export function packNewFiles({ plan, set }: FilesContext, { manifest, folder, path }: Package): void {
  const patterns = stringsIn(manifest.files).flatMap(([, text]) =>
    text.startsWith('!') ? [] : inFolder(folder, text),
  );
  const isPacked = pathMatcher(patterns);
  for (const commonJsFolder of patterns.length > 0 ? plan.commonJsFolders : []) {
    const folderManifest = inFolder(commonJsFolder, 'package.json');
    if (!isPacked(folderManifest) && withPrefix(plan.graph.sources, `${commonJsFolder}/`).some(isPacked))
      set(path, ['files', APPEND], relativePath(folder, folderManifest));
  }
}
