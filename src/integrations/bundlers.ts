// What the integrations of bundlers share. A bundle keeps its format; its sources become ES modules.
import type { Setting } from '../formats/settings/setting.js';
import type { Abilities, Loader, ToolRef } from '../model/claims.js';
import type { Package } from '../model/package.js';
import { gainsType, type Module } from '../model/plan.js';
import { loadedBy, looksLikeTestPath } from '../model/queries.js';
import { globMatcher } from '../project/globs.js';
import type { BuildOutput } from '../project/outputs.js';
import { pathsUnder } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { stringsIn } from '../support/json-values.js';
import { folderOf, inFolder, isUnder, relativePath } from '../support/paths.js';
import { builtEntriesOf } from './built-entries.js';
import { insertAfter, insertFirst } from './commands/edits.js';
import { becomesNative } from './members.js';
import { perProject } from './toolbox.js';
import type { Command, EditContext, Integration, Named, ReadContext, TextContext, Toolbox } from './types.js';

export interface BundleOutput {
  /** A file, or a glob of the files in one folder. */
  path: string;
  /** `script`: for a `<script>` tag, as an IIFE is. */
  format: 'commonjs' | 'esm' | 'script';
}

/** One run of a bundler. */
export interface Bundle {
  by: ToolRef;
  pkg: Package;
  /** The commands that run it. */
  commands: readonly Command[];
  /** The folder that the paths of its entries are relative to. */
  base: string;
  /** Empty if the config computes them. */
  entries: Named[];
  outputs: BundleOutput[];
  forNode: boolean;
  /** What this bundler supports, where that differs from `IN_A_BUNDLE`. */
  abilities?: Partial<Abilities>;
  /**
   * It compiles file by file, as `tsup --no-bundle` does: each import stays as it is written, and names a `.js` file.
   */
  keepsImports?: boolean;
  /**
   * `import.meta.filename` in the entry is the bundle's own name, as under esbuild and ncc. So
   * `require.main === module` can be translated without a bridge, which the bundler would not follow.
   */
  hasBundleName?: boolean;
  /**
   * Set for ncc, whose bundles are programs or named handlers. Only the entry's named exports matter, so
   * `module.exports = run` does not keep it CommonJS.
   */
  takes?: 'names';
  /** An entry's lone default export becomes the bundle's `module.exports`, as under Rollup. */
  takesLoneDefault?: boolean;
}

/** A bundler does not follow `createRequire`, and ignores `export { x as "module.exports" }`. */
const IN_A_BUNDLE: Partial<Abilities> = {
  requireEsm: 'namespace',
  importMeta: false,
  bridge: false,
  main: false,
  topLevelAwait: false,
};

/** Turns a bundler's placeholders into a glob: `dist/[name].js` becomes `dist/*.js`. */
export const outputGlob = (path: string): string => path.replace(/\[[^\]]*\]/g, '*');

const folderOfOutput = ({ path }: BundleOutput): string => folderOf(path.replace(/\*.*/, 'x'));

/** Whether `main`, `exports` or `bin` in package.json points at this output. */
function isEntryOf({ manifest: { main, exports, bin }, folder }: Package, { path }: BundleOutput): boolean {
  const matches = globMatcher(path);
  return stringsIn([main, exports, bin]).some(([, text]) =>
    ['', '.js', '/index.js'].some((end) => matches(inFolder(folder, text) + end)),
  );
}

/** The outputs that Node loads by a `.js` name, and that are not ES modules. */
const commonJsOf = ({ outputs, forNode, pkg }: Bundle): BundleOutput[] =>
  outputs.filter((it) => it.format !== 'esm' && it.path.endsWith('.js') && (forNode || isEntryOf(pkg, it)));

const emits = ({ args }: Command): boolean => !args.some(({ text }) => /^--(noEmit|emitDeclarationOnly)$/.test(text));

const builtByTsc = perProject(
  (tools: Toolbox) =>
    new Set(
      tools
        .commandsOf('tsc')
        .filter(emits)
        .map(({ pkg }) => pkg),
    ),
);

/**
 * A bundle's outputs, for the `builds` hook. A glob that could match sources too is left out, as `[name].js` in the
 * package's own folder could.
 */
export function buildsOf({ outputs, entries, base, pkg, keepsImports }: Bundle, tools: Toolbox): BuildOutput[] {
  const sources = entries.map(({ text = '' }) => inFolder(base, text));
  const isApart = (it: BundleOutput): boolean =>
    !it.path.includes('*') ||
    (folderOfOutput(it).length > pkg.folder.length && !sources.some((path) => isUnder(folderOfOutput(it), path)));
  const isBundle = !keepsImports && !builtByTsc(tools).has(pkg);
  return outputs.filter(isApart).map(({ path }) => ({ output: path, isBundle }));
}

/** Claims a bundle's entries, so that they and what they import use only what the bundler supports. Returns them. */
export function claimBundle(bundle: Bundle, context: ReadContext): string[] {
  const { by, pkg, base, forNode } = bundle;
  const { claim, describePackage, refer, tools } = context;
  const loader: Loader = {
    name: by.tool,
    limits: { ...IN_A_BUNDLE, ...bundle.abilities },
    bundles: !forNode,
  };
  const entries = bundle.entries.flatMap((it) => refer(it, { by, bases: [base] }));
  const isLoaded = bundle.outputs.some((it) => isEntryOf(pkg, it));
  claim(by, entries, {
    kind: 'loads',
    role: forNode || isLoaded ? 'entry' : 'hosted',
    how: 'import',
    takes: isLoaded ? 'members' : forNode ? (bundle.takes ?? 'members') : 'nothing',
    takesLoneDefault: bundle.takesLoneDefault,
    hasBundleName: forNode && bundle.hasBundleName,
    loader,
  });
  // The config computes its entries, so assume that all of `src` and the sources of the built entry points are bundled.
  if (forNode && bundle.entries.length === 0) {
    const { sources, resolver } = context.project;
    const likely = [
      ...pathsUnder(sources, inFolder(pkg.folder, 'src')).filter((it) => !looksLikeTestPath(it)),
      ...builtEntriesOf(tools, pkg).flatMap((it) => resolver.sourceAt(inFolder(pkg.folder, it)) ?? []),
    ];
    claim(by, likely, { kind: 'loads', role: 'hosted', how: 'import', takes: 'nothing', loader });
  }
  if (!forNode) describePackage(by, pkg.folder, { bundler: {} });
  for (const folder of new Set(commonJsOf(bundle).map(folderOfOutput)))
    if (pathsUnder(tools.files.paths, folder).length > 0) describePackage(by, folder, { needsOwnType: true });
  return entries;
}

/**
 * Makes a build command write a marker package.json, such as `{ "type": "commonjs" }`, into its output folder. The step
 * uses `node -e`, because `echo` quotes differently in each shell.
 */
export function writeMarker(
  command: Command,
  folder: string,
  type: string | undefined,
  { tools, edit }: TextContext,
): void {
  const { programWord, args, bases, by } = command;
  const marker = relativePath(bases[0], inFolder(folder, 'package.json'));
  if (programWord.line.text.includes(marker)) return;
  const write = `fs.writeFileSync('${marker}', ${type ? `JSON.stringify({ type: '${type}' })` : "'{}'"})`;
  const getsMore = tools.commands.some(
    (it) => it.launcher && it.launcher !== command.launcher && it.by.at === by.at && it.by.file === by.file,
  );
  // The step goes last if it can. But `--watch` never ends, and `npm run build -- --flag` would hand the flag to it.
  if (!getsMore && !args.some(({ text }) => /^(-w|--watch.*|watch)$/.test(text)))
    return edit(insertAfter(args.at(-1) ?? programWord, `&& node -e "${write}"`));
  edit(insertFirst(command, `node -e "fs.mkdirSync('${folderOf(marker)}', { recursive: true }); ${write}" &&`));
}

/**
 * Under `"type": "module"`, Node would read a CommonJS bundle as an ES module. So its folder gets a marker
 * package.json.
 */
export function writeMarkerForBundle(bundle: Bundle, context: TextContext): void {
  const { by, pkg, outputs } = bundle;
  if (!gainsType(context.plan, pkg)) return;
  const commands = bundle.commands.filter(
    ({ shell, programWord, args }) => shell !== 'none' && args.every(({ line }) => line === programWord.line),
  );
  for (const folder of new Set(commonJsOf(bundle).map(folderOfOutput))) {
    // With an ES build in the same folder, the marker is `{}`. `"type": "commonjs"` would make other bundlers misread
    // it.
    const isMixed = outputs.some((it) => it.format === 'esm' && it.path.endsWith('.js') && isUnder(folder, it.path));
    for (const command of commands) writeMarker(command, folder, isMixed ? undefined : 'commonjs', context);
    if (commands.length === 0 && !context.plan.commonJsFolders.has(folder))
      context.report({ code: 'dual-build-marker', file: by.file, at: by.at, details: [folder] });
  }
}

type Hooks = Required<Pick<Integration, 'builds' | 'beforeSurvey' | 'withTransforms'>>;

/** The three hooks that a bundler's integration needs, given a function that finds its bundles. */
export function bundlerHooks(bundlesOf: (tools: Toolbox) => Bundle[]): Hooks {
  return {
    builds: (tools) => bundlesOf(tools).flatMap((bundle) => buildsOf(bundle, tools)),
    beforeSurvey: (context) => bundlesOf(context.tools).forEach((bundle) => claimBundle(bundle, context)),
    withTransforms: (context) => bundlesOf(context.tools).forEach((bundle) => writeMarkerForBundle(bundle, context)),
  };
}

/** The project's modules that end up in a bundle. */
export function modulesIn({ by }: Bundle, { plan }: EditContext): Module[] {
  const entries = [...plan.modules.values()].filter(({ claims }) =>
    claims.some((it) => it.by === by && it.kind === 'loads'),
  );
  return [...reachable(entries, loadedBy<Module>)];
}

export const convertedIn = (bundle: Bundle, context: EditContext): Module[] =>
  modulesIn(bundle, context).filter(becomesNative);

/** Whether a module for Node uses `__dirname`, `__filename` or the like, which become uses of `import.meta`. */
export const usesDirname = ({ facts, host }: Module): boolean =>
  host.node && facts.globals.some(({ kind }) => kind !== 'require' && kind !== 'needless');

/** The entries in a setting such as webpack's `entry`: one path, a list of them, or a map from names to them. */
export function entriesIn(setting: Setting | undefined): Named[] {
  const inner = setting?.content.kind === 'list' ? setting.items : [...(setting?.entries.values() ?? [])];
  if (setting?.pattern === undefined) return inner.flatMap(entriesIn);
  return /\w/.test(setting.pattern) ? [{ text: setting.pattern, snippet: setting.snippet }] : [];
}
