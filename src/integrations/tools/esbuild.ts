import type { Setting } from '../../formats/settings/setting.js';
import type { Abilities } from '../../model/claims.js';
import type { Package } from '../../model/package.js';
import { quoted } from '../../text/style.js';
import {
  type Bundle,
  type BundleOutput,
  bundlerHooks,
  convertedIn,
  entriesIn,
  markBundle,
  usesLocation,
} from '../bundlers.js';
import { hasOption, namedBy, parseArguments, valuesOf } from '../commands/arguments.js';
import { insertAfter } from '../commands/edits.js';
import { commandsStarting, packagesWith, placed, sourcesHolding } from '../declared.js';
import { perProject } from '../toolbox.js';
import type { Command, Integration, TextContext, Toolbox } from '../types.js';

const DEFINES = { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' };

interface EsbuildBundle extends Bundle {
  /** The options of a call of its API. */
  settings?: Setting;
}

type Options = Record<'outfile' | 'outdir' | 'format' | 'platform' | 'ending', string | undefined> & {
  bundles: boolean;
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

const abilitiesOf = ({ installed }: Toolbox, pkg: Package): Partial<Abilities> => ({
  attributes: installed.satisfies('esbuild', '>=0.19.7', pkg),
  stringExports: installed.satisfies('esbuild', '>=0.12.6', pkg),
});

function ofCommand(command: Command, tools: Toolbox): Bundle {
  const {
    by,
    pkg,
    bases: [base],
  } = command;
  const args = parseArguments(command.args, {});
  const value = (name: string): string | undefined => valuesOf(args, new RegExp(`^--${name}$`))[0]?.text;
  const options = {
    outfile: value('outfile'),
    outdir: value('outdir'),
    format: value('format'),
    platform: value('platform'),
    ending: value('out-extension:\\.js'),
    bundles: hasOption(args, /^--bundle$/),
  };
  const forNode = options.platform === 'node' || options.format === 'cjs';
  const entries = args.operands.map((word) => namedBy(word, command));
  return {
    by,
    pkg,
    commands: [command],
    base,
    entries,
    outputs: outputsOf(tools, base, options),
    forNode,
    abilities: { ...abilitiesOf(tools, pkg), importMeta: true, url: options.format === 'esm' },
  };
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

function ofScript(file: string, pkg: Package, tools: Toolbox): EsbuildBundle[] {
  const commands = commandsStarting(tools, file);
  return tools.callsIn(file, /(^|\.)(build|buildSync|context)$/).flatMap(({ args: [settings], at }) => {
    if (!settings?.get('entryPoints')) return [];
    const value = (...keys: string[]): string | undefined => settings.get(...keys)?.pattern;
    const options = {
      outfile: value('outfile'),
      outdir: value('outdir'),
      format: value('format'),
      platform: value('platform'),
      ending: value('outExtension', '.js'),
      bundles: settings.get('bundle')?.scalar === true,
    };
    const forNode = options.platform === 'node' || options.format === 'cjs';
    const entries = entriesIn(settings.get('entryPoints'));
    return {
      by: { tool: 'esbuild', file, at },
      pkg,
      commands,
      base: pkg.folder,
      entries,
      outputs: outputsOf(tools, pkg.folder, options),
      forNode,
      abilities: {
        ...abilitiesOf(tools, pkg),
        importMeta: options.format === 'esm' || placeForDefines(settings, tools) !== undefined,
        url: options.format === 'esm',
      },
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
    'Its command, and calls of its `build`. A CommonJS bundle stays one: the script marks its folder, and the build defines `import.meta.dirname`.',
  programs: [{ names: ['esbuild'], compilesAlone: true, read: () => undefined }],
  ...bundlerHooks(bundlesOf),
  editText(context) {
    for (const bundle of bundlesOf(context.tools)) {
      const isCommonJs = bundle.forNode && !bundle.abilities?.url;
      if (isCommonJs && convertedIn(bundle, context).some(usesLocation)) defineLocation(bundle, context);
      markBundle(bundle, context);
    }
  },
};
