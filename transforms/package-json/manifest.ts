import type { PackagePlan } from '../../src/plan/index.js';
import { globMatcher, isGlob, matching } from '../../src/project/globs.js';
import { inFolder, markOf, relativeSpecifier, withMark } from '../../src/support/paths.js';
import { isWithin } from '../../src/project/node-version.js';
import { isObject, stringsIn, type Package } from '../../src/project/packages.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { jsonOffset, removeJsonValue, setJsonValue, type KeyPath } from '../../src/text/json.js';
import { followRename, isRenamed } from './renames.js';

/** Fields whose strings are never paths of source files. */
const NOT_PATHS =
  /^(name|version|description|keywords|scripts|repository|homepage|author|license|\w*[dD]ependencies|_module\w+)$/;
const PAST_THE_END = 1_000_000;
const ENTRY_FIELDS = /^(main|module|bin|browser)$/;

/** Edits one package.json through the draft. */
export class ManifestEditor {
  private readonly context: ProjectContext;
  private readonly pkg: Package;

  constructor(context: ProjectContext, pkg: Package) {
    this.context = context;
    this.pkg = pkg;
  }

  set(keys: KeyPath, value: unknown, after: string[] = []): void {
    const { draft } = this.context;
    const text = draft.read(this.pkg.path) ?? '{}\n';
    draft.write(
      this.pkg.path,
      text.trim() === '{}'
        ? `${JSON.stringify({ [String(keys[0])]: nest(keys.slice(1), value) }, null, 2)}\n`
        : setJsonValue(text, keys, value, { after }),
    );
  }

  declareFormat({ mode, node, imports, extension }: PackagePlan): void {
    const { manifest, folder, path } = this.pkg;
    for (const [key, target] of imports) this.set(['imports', key], target, ['exports', 'types', 'main', 'type']);
    if (mode === 'type') this.set(['type'], 'module', ['license', 'description', 'version', 'name']);
    if (mode === 'type' || mode === 'mjs') this.spellMain();
    const runsInNode = !extension && this.context.options.target !== 'browser';
    const isRaised = runsInNode && (mode !== 'module' || this.context.options.node !== undefined);
    if (
      !isRaised ||
      (folder !== '' && (manifest.name === undefined || manifest.private)) ||
      isWithin(manifest.engines?.node, node.range)
    )
      return;
    this.set(
      isObject(manifest.engines) ? ['engines', 'node'] : ['engines'],
      isObject(manifest.engines) ? node.range : { node: node.range },
    );
    this.context.report({
      code: 'engines-raised',
      file: path,
      at: jsonOffset(this.context.files.read(path) ?? '{}', ['engines']),
      details: [node.range],
    });
  }

  /** An ES module must be named in full as `main`, and Node looks for no `index.cjs` or `index.mjs`. */
  private spellMain(): void {
    const { manifest, folder } = this.pkg;
    const { project, plan } = this.context;
    const written = typeof manifest.main === 'string' ? manifest.main : undefined;
    if (written === undefined && (manifest.exports !== undefined || manifest.name === undefined)) return;
    const module = plan.modules.get(project.resolver.sourceAt(inFolder(folder, written ?? 'index.js')) ?? '');
    if (
      !module ||
      module.status === 'data' ||
      (written === undefined && !module.exposure.public && module.importers.length === 0 && !isRenamed(module))
    )
      return;
    if (/\.[cm]?js$/.test(written ?? '') || (plan.packages.get(this.pkg)?.mode === 'mjs' && !isRenamed(module))) return;
    const file = project.tsconfigs.outputOf(module.path) ?? module.path;
    const spelled = relativeSpecifier(folder, isRenamed(module) ? withMark(file, markOf(module.newPath)) : file);
    this.set(['main'], written?.startsWith('./') ? spelled : spelled.slice(2), ['type', 'version']);
  }

  /** Any field may name a file: entry points, `files`, and the settings of tools. */
  followRenames(): void {
    for (const [field, value] of Object.entries(this.pkg.manifest).filter(([name]) => !NOT_PATHS.test(name))) {
      for (const [keys, text] of stringsIn(value, [field])) {
        if (isGlob(text)) this.widenGlob(keys, text);
        else this.follow(keys, text);
      }
    }
    this.followBrowserKeys();
  }

  private renamedAt(text: string, allowsShort: boolean): string | undefined {
    const { project, plan } = this.context;
    const path = inFolder(this.pkg.folder, text.replace(/^<rootDir>\/|^\//, ''));
    if (!allowsShort && !/\.[cm]?[jt]s$/.test(text) && !project.files.has(path)) return undefined;
    const module = plan.modules.get(
      project.files.has(path) && plan.modules.has(path) ? path : (project.resolver.sourceAt(path) ?? ''),
    );
    return isRenamed(module) ? followRename(text, module) : undefined;
  }

  private follow(keys: KeyPath, text: string): void {
    const isSpelledMain = keys[0] === 'main' && !/\.[cm]?js$/.test(text);
    const renamed = isSpelledMain ? undefined : this.renamedAt(text, ENTRY_FIELDS.test(String(keys[0])));
    if (renamed) this.set(keys, renamed);
  }

  private followBrowserKeys(): void {
    const { draft } = this.context;
    const { manifest, path } = this.pkg;
    for (const [key, value] of Object.entries(isObject(manifest.browser) ? manifest.browser : {})) {
      const renamed = key.startsWith('.') ? this.renamedAt(key, true) : undefined;
      if (!renamed) continue;
      this.set(['browser', renamed], (typeof value === 'string' && this.renamedAt(value, true)) || value, [key]);
      draft.write(path, removeJsonValue(draft.read(path) ?? '', ['browser', key]));
    }
  }

  /** A list of globs gets one more for each new extension. */
  private widenGlob(keys: KeyPath, glob: string): void {
    if (/^(exports|imports)$/.test(String(keys[0]))) {
      const [renamed] = globVariants(this.context, this.pkg.folder, glob.replace('*', '**/*'));
      return renamed ? this.set(keys, withMark(glob, markOf(renamed))) : undefined;
    }
    const variants = globVariants(this.context, this.pkg.folder, glob);
    const isListed = typeof keys.at(-1) === 'number';
    if (!isListed && variants.length > 0) this.set(keys, [glob, ...variants]);
    for (const variant of isListed ? variants : []) this.set([...keys.slice(0, -1), PAST_THE_END], variant);
  }
}

const nest = ([key, ...rest]: KeyPath, value: unknown): unknown =>
  key === undefined ? value : { [key]: nest(rest, value) };

/** The globs that are needed besides one that ends in an extension, to match its files under their new names. */
export function globVariants({ project, plan }: ProjectContext, base: string, glob: string): string[] {
  if (!/\.[cm]?[jt]s$/.test(glob)) return [];
  const pattern = inFolder(base, glob);
  const lost = matching(project.sources, pattern)
    .flatMap((path) => plan.modules.get(path) ?? [])
    .filter((it) => isRenamed(it) && !it.forwarded && !globMatcher(pattern)(it.newPath));
  return [...new Set(lost.map(({ newPath }) => withMark(glob, markOf(newPath))))];
}
