// esbuild: finds the builds in its commands and in scripts that call its API, and keeps each one's output loadable.
import type { Setting } from '../../../formats/settings/setting.js';
import { editTo, type Snippet } from '../../../formats/snippet.js';
import type { Package } from '../../../model/package.js';
import { gainsType } from '../../../model/plan.js';
import { looksLikeTestPath } from '../../../model/queries.js';
import { pathsUnder } from '../../../support/collections.js';
import { folderOf } from '../../../support/paths.js';
import { insert } from '../../../text/edits.js';
import { quoted } from '../../../text/style.js';
import {
  type Bundle,
  type BundleOutput,
  bundlerHooks,
  claimBundle,
  convertedIn,
  entriesIn,
  writeMarkerForBundle,
  usesDirname,
} from '../../bundlers.js';
import { builtEntriesOf } from '../../built-entries.js';
import { hasOption, namedBy, parseArguments, valuesOf } from '../../commands/arguments.js';
import { insertAfter } from '../../commands/edits.js';
import { commandsStarting, packagesWith, placed, sourcesHolding } from '../../declared.js';
import { perProject } from '../../toolbox.js';
import type { Command, Integration, TextContext, Toolbox } from '../../types.js';

/** esbuild leaves `import.meta` empty in a CommonJS bundle, so these are mapped back with its `define` option. */
const DEFINES = { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' };

interface EsbuildBundle extends Bundle {
  /** The options in `esbuild.build({ … })`. Left out for a command. */
  settings?: Setting;
  /**
   * The `cjs` in `--format=cjs`, for a build without `--bundle`. It is changed to `esm`: as CommonJS, each file's
   * default import of another would get the whole module.
   */
  unbundledFormat?: Snippet;
  /** The `cli.js` of `outfile: path.join(tmp, 'cli.js')` in a test, which builds a bundle only to run it. */
  temporaryName?: string | undefined;
}

type Options = Record<'outfile' | 'outdir' | 'format' | 'platform' | 'ending', string | undefined> & {
  bundles: boolean;
  formatAt: Snippet | undefined;
};

function outputsOf(
  tools: Toolbox,
  base: string,
  { outfile, outdir, format, platform, bundles, ending = '.js' }: Options,
): BundleOutput[] {
  const path = outfile ?? (outdir && `${outdir}/**/*${ending}`);
  // The format that esbuild picks when it is given none.
  const usual = !bundles || platform === 'neutral' ? 'esm' : platform === 'node' ? 'cjs' : 'iife';
  const formats = { esm: 'esm', cjs: 'commonjs' } as const;
  return path ? [{ path: placed(tools, base, path), format: formats[(format ?? usual) as 'esm'] ?? 'script' }] : [];
}

const isForNode = ({ platform, format }: Options): boolean => platform === 'node' || format === 'cjs';

/** What the sources of a build may use. `mayDefine`: there is a place to add `DEFINES` to the build. */
function buildOf(
  { installed }: Toolbox,
  pkg: Package,
  options: Options,
  mayDefine: boolean,
): Pick<EsbuildBundle, 'forNode' | 'abilities' | 'keepsImports' | 'unbundledFormat' | 'hasBundleName'> {
  const { bundles, format, formatAt, outfile, ending = '.js' } = options;
  const unbundledFormat = !bundles && format === 'cjs' && (outfile ?? ending).endsWith('.js') ? formatAt : undefined;
  const isEsm = format === 'esm' || unbundledFormat !== undefined;
  const abilities = {
    attributes: installed.satisfies('esbuild', '>=0.19.7', pkg),
    stringExports: installed.satisfies('esbuild', '>=0.12.6', pkg),
    importMeta: isEsm || mayDefine,
    url: isEsm,
  };
  return { forNode: isForNode(options), abilities, keepsImports: !bundles, unbundledFormat, hasBundleName: true };
}

function bundleOfCommand(command: Command, tools: Toolbox): EsbuildBundle {
  const {
    by,
    pkg,
    bases: [base],
  } = command;
  const args = parseArguments(command.args, {});
  const value = (name: string): Snippet | undefined => valuesOf(args, new RegExp(`^--${name}$`))[0];
  const options = {
    outfile: value('outfile')?.text,
    outdir: value('outdir')?.text,
    format: value('format')?.text,
    formatAt: value('format'),
    platform: value('platform')?.text,
    ending: value('out-extension:\\.js')?.text,
    bundles: hasOption(args, /^--bundle$/),
  };
  const entries = args.operands.map((word) => namedBy(word, command));
  const outputs = outputsOf(tools, base, options);
  return { by, pkg, commands: [command], base, entries, outputs, ...buildOf(tools, pkg, options, true) };
}

/** The object literal that `DEFINES` can be added to: that of `define`, or else the options themselves. */
function placeForDefines(settings: Setting, { files }: Toolbox): Setting | undefined {
  const place = settings.get('define') ?? (settings.isOpen ? undefined : settings);
  return place && files.read(place.file)?.[place.at] === '{' ? place : undefined;
}

/** Adds `DEFINES` to a build: as `--define:` flags to a command, or as `define: { … }` to the options of a call. */
function defineLocation(
  { settings, commands: [command] }: EsbuildBundle,
  { tools, plan, style, edit }: TextContext,
): void {
  const pairs = Object.entries(DEFINES);
  if (!settings)
    return command && edit(insertAfter(command.programWord, pairs.map((it) => `--define:${it.join('=')}`).join(' ')));
  const place = placeForDefines(settings, tools);
  if (!place || settings.get('define', 'import.meta.dirname')) return;
  const own = { ...style, ...plan.modules.get(place.file)?.facts.style };
  const entries = pairs.map((it) => it.map((word) => quoted(word, own)).join(': ')).join(', ');
  const start = place.at + 1;
  const gap = /^\s*/.exec(tools.files.textOf(place.file).slice(start))?.[0] ?? '';
  edit({
    file: place.file,
    start,
    end: start,
    text: `${gap}${place === settings ? `define: { ${entries} }` : entries},`,
  });
}

/**
 * The commands that run the build whose options are in `file`. They may start another script in the same folder, as
 * when `node scripts/build.js` takes its options from `scripts/options.js`.
 */
function commandsRunning(file: string, pkg: Package, tools: Toolbox): Command[] {
  const own = commandsStarting(tools, file);
  if (own.length > 0 || folderOf(file) === pkg.folder) return own;
  const siblings = pathsUnder(tools.files.paths, folderOf(file)).filter((it) =>
    /esbuild/i.test(it + tools.files.textOf(it)),
  );
  return siblings.flatMap((it) => commandsStarting(tools, it));
}

/** The options in `esbuild.build({ entryPoints })`, or else objects with `entryPoints` for a call in another file. */
function settingsIn(file: string, tools: Toolbox): Setting[] {
  const passed = tools
    .callsIn(file, /(^|\.)(build|buildSync|context)$/)
    .flatMap(({ args: [settings] }) => (settings?.get('entryPoints') ? settings : []));
  if (passed.length > 0) return passed;
  return tools.objectsIn(file, 'entryPoints').filter((it) => it.get('outdir') ?? it.get('outfile'));
}

/** A `bundle` that is computed, or that may come in through a spread, counts as true. */
function mayBundle(settings: Setting): boolean {
  const bundle = settings.get('bundle');
  return bundle ? bundle.scalar !== false : settings.isOpen;
}

/** The `cli.js` of `path.join(tmp, 'cli.js')` or `${tmp}/cli.js`. */
function nameInComputedFolder(outfile: Setting | undefined, { files }: Toolbox): string | undefined {
  if (!outfile || outfile.text !== undefined) return undefined;
  if (outfile.pattern) return /^\*.*?\/([\w.-]+\.js)$/.exec(outfile.pattern)?.[1];
  const code = files.textOf(outfile.file).slice(outfile.at);
  return /^[\w.]*(?:join|resolve)\(.*?['"`]([\w.-]+\.js)['"`]\)/.exec(code)?.[1];
}

/**
 * A test's temporary bundle is under `"type": "module"` too, if its folder is inside the package or gets a copy of
 * package.json. No script can write a marker there, so the test names the bundle `.cjs`.
 */
function renameTemporary({ by: { file } }: EsbuildBundle, name: string, { tools, edit }: TextContext): void {
  const text = tools.files.textOf(file);
  if (/\btmpdir\(\)/.test(text) && !text.includes('package.json')) return;
  for (const { index, 1: found = '' } of text.matchAll(/(?<=['"`]|\}\/)([\w.-]+)(?=['"`])/g))
    if (found === name) edit({ file, ...insert(index + name.length - 'js'.length, 'c') });
}

function bundlesOfScript(file: string, pkg: Package, tools: Toolbox): EsbuildBundle[] {
  return settingsIn(file, tools).map((settings) => {
    const value = (...keys: string[]): string | undefined => settings.get(...keys)?.pattern;
    const options: Options = {
      outfile: value('outfile'),
      outdir: value('outdir'),
      format: value('format'),
      formatAt: settings.get('format')?.snippet,
      platform: value('platform'),
      ending: value('outExtension', '.js'),
      bundles: mayBundle(settings),
    };
    // If `outdir` is computed, take the folder that the package starts from: `dist` for `"main": "dist/index.js"`.
    if (isForNode(options) && options.outfile === undefined)
      options.outdir ??= builtEntriesOf(tools, pkg)[0]?.split('/')[0];
    const temporaryName = looksLikeTestPath(file) ? nameInComputedFolder(settings.get('outfile'), tools) : undefined;
    return {
      by: { tool: 'esbuild', file, at: settings.file === file ? settings.at : 0 },
      pkg,
      commands: commandsRunning(file, pkg, tools),
      base: pkg.folder,
      entries: entriesIn(settings.get('entryPoints')),
      outputs: temporaryName ? [] : outputsOf(tools, pkg.folder, options),
      temporaryName,
      ...buildOf(tools, pkg, options, placeForDefines(settings, tools) !== undefined),
      settings,
    };
  });
}

const bundlesOf = perProject((tools: Toolbox): EsbuildBundle[] => [
  ...tools.commandsOf('esbuild').map((command) => bundleOfCommand(command, tools)),
  ...packagesWith(tools, 'esbuild').flatMap((pkg) =>
    sourcesHolding(tools, pkg, 'entryPoints').flatMap((file) => bundlesOfScript(file, pkg, tools)),
  ),
]);

export const esbuild: Integration = {
  name: 'esbuild',
  source: 'https://esbuild.github.io/api/#format',
  versions: 'any; import attributes from 0.19.7',
  summary:
    'The sources of its command, and of scripts that call `build()`, become ES modules. A CommonJS bundle keeps its format: the script also writes a package.json into the output folder, and the build defines `import.meta.dirname`. A bundle that a test builds in a temporary folder is named `.cjs` where it must be. A CommonJS build that does not bundle is switched to `esm`.',
  leftToUser:
    'If no script runs a CommonJS build, make it write `{"type":"commonjs"}` to a package.json in its output folder.',
  programs: [{ names: ['esbuild'], compilesAlone: true, read: () => undefined }],
  ...bundlerHooks(bundlesOf),
  beforeSurvey(context) {
    for (const bundle of bundlesOf(context.tools)) {
      const { by, pkg, unbundledFormat } = bundle;
      const entries = claimBundle(bundle, context);
      if (!unbundledFormat) continue;
      // esbuild names each output `.js`, so an import of a source that was renamed to `.cjs` would find nothing.
      context.claim(by, entries, { kind: 'names', needs: 'file' });
      context.describePackage(by, pkg.folder, { compilesAlone: true });
    }
  },
  withTransforms(context) {
    for (const bundle of bundlesOf(context.tools)) {
      if (bundle.unbundledFormat) {
        if (gainsType(context.plan, bundle.pkg)) context.edit(editTo(bundle.unbundledFormat, 'esm'));
        continue;
      }
      const isCommonJs = bundle.forNode && !bundle.abilities?.url;
      if (isCommonJs && convertedIn(bundle, context).some(usesDirname)) defineLocation(bundle, context);
      if (isCommonJs && bundle.temporaryName && gainsType(context.plan, bundle.pkg))
        renameTemporary(bundle, bundle.temporaryName, context);
      writeMarkerForBundle(bundle, context);
    }
  },
};
