import type { Setting } from '../../../formats/settings/setting.js';
import { editTo, type Snippet } from '../../../formats/snippet.js';
import type { Package } from '../../../model/package.js';
import { gainsType } from '../../../model/plan.js';
import { pathsUnder } from '../../../support/collections.js';
import { folderOf } from '../../../support/paths.js';
import { quoted } from '../../../text/style.js';
import {
  type Bundle,
  type BundleOutput,
  bundlerHooks,
  claimBundle,
  convertedIn,
  entriesIn,
  markBundle,
  usesLocation,
} from '../../bundlers.js';
import { builtEntriesOf } from '../../built-entries.js';
import { hasOption, namedBy, parseArguments, valuesOf } from '../../commands/arguments.js';
import { insertAfter } from '../../commands/edits.js';
import { commandsStarting, packagesWith, placed, sourcesHolding } from '../../declared.js';
import { perProject } from '../../toolbox.js';
import type { Command, Integration, TextContext, Toolbox } from '../../types.js';

const DEFINES = { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' };

interface EsbuildBundle extends Bundle {
  /** The options of a call of its API. */
  settings?: Setting;
  /** The `cjs` of a build that does not bundle. It would misread the default exports of ES modules, and becomes `esm`. */
  looseFormat?: Snippet;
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
  const usual = !bundles || platform === 'neutral' ? 'esm' : platform === 'node' ? 'cjs' : 'iife';
  const formats = { esm: 'esm', cjs: 'commonjs' } as const;
  return path ? [{ path: placed(tools, base, path), format: formats[(format ?? usual) as 'esm'] ?? 'script' }] : [];
}

const isForNode = ({ platform, format }: Options): boolean => platform === 'node' || format === 'cjs';

/** `mayDefine`: `import.meta.dirname` can be defined for a build that is CommonJS. */
function buildOf(
  { installed }: Toolbox,
  pkg: Package,
  options: Options,
  mayDefine: boolean,
): Pick<EsbuildBundle, 'forNode' | 'abilities' | 'keepsImports' | 'looseFormat' | 'hasBundleName'> {
  const { bundles, format, formatAt, outfile, ending = '.js' } = options;
  const looseFormat = !bundles && format === 'cjs' && (outfile ?? ending).endsWith('.js') ? formatAt : undefined;
  const isEsm = format === 'esm' || looseFormat !== undefined;
  const abilities = {
    attributes: installed.satisfies('esbuild', '>=0.19.7', pkg),
    stringExports: installed.satisfies('esbuild', '>=0.12.6', pkg),
    importMeta: isEsm || mayDefine,
    url: isEsm,
  };
  return { forNode: isForNode(options), abilities, keepsImports: !bundles, looseFormat, hasBundleName: true };
}

function ofCommand(command: Command, tools: Toolbox): EsbuildBundle {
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

/** The object literal that can take more definitions: `define`, or else the options themselves. */
function placeForDefines(settings: Setting, { files }: Toolbox): Setting | undefined {
  const place = settings.get('define') ?? (settings.isOpen ? undefined : settings);
  return place && files.read(place.file)?.[place.at] === '{' ? place : undefined;
}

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

/** A build script may keep its options in other files of its folder. */
function commandsRunning(file: string, pkg: Package, tools: Toolbox): Command[] {
  const own = commandsStarting(tools, file);
  if (own.length > 0 || folderOf(file) === pkg.folder) return own;
  const siblings = pathsUnder(tools.files.paths, folderOf(file)).filter((it) =>
    /esbuild/i.test(it + tools.files.textOf(it)),
  );
  return siblings.flatMap((it) => commandsStarting(tools, it));
}

/** The options that a script builds with: those in its calls, or else those that it makes for a call elsewhere. */
function settingsIn(file: string, tools: Toolbox): Setting[] {
  const passed = tools
    .callsIn(file, /(^|\.)(build|buildSync|context)$/)
    .flatMap(({ args: [settings] }) => (settings?.get('entryPoints') ? settings : []));
  if (passed.length > 0) return passed;
  return tools.objectsIn(file, 'entryPoints').filter((it) => it.get('outdir') ?? it.get('outfile'));
}

/** `bundle` may be computed, or come in through a spread. */
function mayBundle(settings: Setting): boolean {
  const bundle = settings.get('bundle');
  return bundle ? bundle.scalar !== false : settings.isOpen;
}

function ofScript(file: string, pkg: Package, tools: Toolbox): EsbuildBundle[] {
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
    // A build for Node whose folder is computed writes what the package starts.
    if (isForNode(options) && options.outfile === undefined)
      options.outdir ??= builtEntriesOf(tools, pkg)[0]?.split('/')[0];
    return {
      by: { tool: 'esbuild', file, at: settings.file === file ? settings.at : 0 },
      pkg,
      commands: commandsRunning(file, pkg, tools),
      base: pkg.folder,
      entries: entriesIn(settings.get('entryPoints')),
      outputs: outputsOf(tools, pkg.folder, options),
      ...buildOf(tools, pkg, options, placeForDefines(settings, tools) !== undefined),
      settings,
    };
  });
}

const bundlesOf = perProject((tools: Toolbox): EsbuildBundle[] => [
  ...tools.commandsOf('esbuild').map((command) => ofCommand(command, tools)),
  ...packagesWith(tools, 'esbuild').flatMap((pkg) =>
    sourcesHolding(tools, pkg, 'entryPoints').flatMap((file) => ofScript(file, pkg, tools)),
  ),
]);

export const esbuild: Integration = {
  name: 'esbuild',
  source: 'https://esbuild.github.io/api/#format',
  summary:
    'Its command, and calls of its `build`. A CommonJS bundle stays one: the script marks its folder, and the build defines `import.meta.dirname`. A build that does not bundle writes ES modules from then on.',
  programs: [{ names: ['esbuild'], compilesAlone: true, read: () => undefined }],
  ...bundlerHooks(bundlesOf),
  beforeSurvey(context) {
    for (const bundle of bundlesOf(context.tools)) {
      const { by, pkg, looseFormat } = bundle;
      const entries = claimBundle(bundle, context);
      if (!looseFormat) continue;
      // Each output is named `.js`, whatever its source is named.
      context.claim(by, entries, { kind: 'names', needs: 'file' });
      context.describePackage(by, pkg.folder, { compilesAlone: true });
    }
  },
  withTransforms(context) {
    for (const bundle of bundlesOf(context.tools)) {
      if (bundle.looseFormat) {
        if (gainsType(context.plan, bundle.pkg)) context.edit(editTo(bundle.looseFormat, 'esm'));
        continue;
      }
      const isCommonJs = bundle.forNode && !bundle.abilities?.url;
      if (isCommonJs && convertedIn(bundle, context).some(usesLocation)) defineLocation(bundle, context);
      markBundle(bundle, context);
    }
  },
};
