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
  /** `script`: for a page. */
  format: 'commonjs' | 'esm' | 'script';
}

/** One run of a bundler. */
export interface Bundle {
  by: ToolRef;
  pkg: Package;
  /** The commands that run it. */
  commands: readonly Command[];
  /** Where the paths of its entries start. */
  base: string;
  /** None where they are computed. */
  entries: Named[];
  outputs: BundleOutput[];
  forNode: boolean;
  /** What it can do beyond what any bundler can. */
  abilities?: Partial<Abilities>;
  /** It only compiles: each import stays as it is written, and names a `.js` file. */
  keepsImports?: boolean;
  /** It passes over `createRequire`, and `import.meta.filename` is the bundle's name. */
  hasBundleName?: boolean;
  /** Its bundles are programs or named handlers, so an entry may export one value that nothing takes. */
  takes?: 'names';
  takesLoneDefault?: boolean;
}

/** A bundler follows no `createRequire`, and knows nothing of `"module.exports"`. */
const IN_A_BUNDLE: Partial<Abilities> = {
  requireEsm: 'namespace',
  importMeta: false,
  bridge: false,
  main: false,
  topLevelAwait: false,
};

/** `dist/[name].js` stands for every script of its folder with that ending. */
export const outputGlob = (path: string): string => path.replace(/\[[^\]]*\]/g, '*');

const folderOfOutput = ({ path }: BundleOutput): string => folderOf(path.replace(/\*.*/, 'x'));

/** Whether package.json offers it to Node. */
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

/** An output among the sources, as `[name].js` in the package's own folder would be, is not told from them. */
export function buildsOf({ outputs, entries, base, pkg, keepsImports }: Bundle, tools: Toolbox): BuildOutput[] {
  const sources = entries.map(({ text = '' }) => inFolder(base, text));
  const isApart = (it: BundleOutput): boolean =>
    !it.path.includes('*') ||
    (folderOfOutput(it).length > pkg.folder.length && !sources.some((path) => isUnder(folderOfOutput(it), path)));
  const isBundle = !keepsImports && !builtByTsc(tools).has(pkg);
  return outputs.filter(isApart).map(({ path }) => ({ output: path, isBundle }));
}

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

/** Makes a command leave a package.json in a folder. Node does it, since `echo` quotes differently in each shell. */
export function markFolder(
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
  // A watcher never ends, and arguments that are passed on to a script go to its last command.
  if (!getsMore && !args.some(({ text }) => /^(-w|--watch.*|watch)$/.test(text)))
    return edit(insertAfter(args.at(-1) ?? programWord, `&& node -e "${write}"`));
  edit(insertFirst(command, `node -e "fs.mkdirSync('${folderOf(marker)}', { recursive: true }); ${write}" &&`));
}

export function markBundle(bundle: Bundle, context: TextContext): void {
  const { by, pkg, outputs } = bundle;
  if (!gainsType(context.plan, pkg)) return;
  const commands = bundle.commands.filter(
    ({ shell, programWord, args }) => shell !== 'none' && args.every(({ line }) => line === programWord.line),
  );
  for (const folder of new Set(commonJsOf(bundle).map(folderOfOutput))) {
    // Other bundlers read an ES build in the same folder as CommonJS if its package.json says so.
    const isMixed = outputs.some((it) => it.format === 'esm' && it.path.endsWith('.js') && isUnder(folder, it.path));
    for (const command of commands) markFolder(command, folder, isMixed ? undefined : 'commonjs', context);
    if (commands.length === 0 && !context.plan.commonJsFolders.has(folder))
      context.report({ code: 'dual-build-marker', file: by.file, at: by.at, details: [folder] });
  }
}

type Hooks = Required<Pick<Integration, 'builds' | 'beforeSurvey' | 'withTransforms'>>;

export function bundlerHooks(bundlesOf: (tools: Toolbox) => Bundle[]): Hooks {
  return {
    builds: (tools) => bundlesOf(tools).flatMap((bundle) => buildsOf(bundle, tools)),
    beforeSurvey: (context) => bundlesOf(context.tools).forEach((bundle) => claimBundle(bundle, context)),
    withTransforms: (context) => bundlesOf(context.tools).forEach((bundle) => markBundle(bundle, context)),
  };
}

export function modulesIn({ by }: Bundle, { plan }: EditContext): Module[] {
  const entries = [...plan.modules.values()].filter(({ claims }) =>
    claims.some((it) => it.by === by && it.kind === 'loads'),
  );
  return [...reachable(entries, loadedBy<Module>)];
}

export const convertedIn = (bundle: Bundle, context: EditContext): Module[] =>
  modulesIn(bundle, context).filter(becomesNative);

export const usesLocation = ({ facts, host }: Module): boolean =>
  host.node && facts.globals.some(({ kind }) => kind !== 'require' && kind !== 'needless');

/** A list, a map of names, or one path. */
export function entriesIn(setting: Setting | undefined): Named[] {
  const inner = setting?.content.kind === 'list' ? setting.items : [...(setting?.entries.values() ?? [])];
  if (setting?.pattern === undefined) return inner.flatMap(entriesIn);
  return /\w/.test(setting.pattern) ? [{ text: setting.pattern, snippet: setting.snippet }] : [];
}
