import type { Setting } from '../../../formats/settings/setting.js';
import { editTo } from '../../../formats/snippet.js';
import { gainsType } from '../../../model/plan.js';
import { inFolder, relativePath } from '../../../support/paths.js';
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
import { type Arguments, hasOption, namedBy, parseArguments, valuesOf } from '../../commands/arguments.js';
import { insertAfter } from '../../commands/edits.js';
import { valued } from '../../commands/programs.js';
import { placed } from '../../declared.js';
import { textFilesOf } from '../../names/text-files.js';
import { namedIn } from '../../test-runner.js';
import { perProject } from '../../toolbox.js';
import type { Command, FilesContext, Integration, TextContext, Toolbox } from '../../types.js';

const OPTIONS = valued(
  '-d',
  '--(out-?[dD]ir|format|config|target|external|tsconfig|platform|onSuccess|entry(\\..*)?|global-name|env\\..*|loader)',
);
const CONFIGS = ['ts', 'cts', 'mts', 'js', 'cjs', 'mjs', 'json'].map((ending) => `tsup.config.${ending}`);

interface TsupBundle extends Bundle {
  folder: string;
  formats: string[];
  /** It names its outputs itself, whatever the package's type is. */
  hasFixedNames: boolean;
}

function formatsOf(args: Arguments, settings: Setting | undefined): string[] {
  const given = valuesOf(args, /^--format$/).flatMap(({ text }) => text.split(/, */));
  return given.length > 0 ? given : (settings?.get('format')?.texts ?? ['cjs']);
}

function entriesOf(command: Command, args: Arguments, settings: Setting | undefined): Bundle['entries'] {
  const named = [
    ...args.operands.filter(({ text }) => !/^(cjs|esm|iife)$/.test(text)).map((word) => namedBy(word, command)),
    ...namedIn(args, /^--entry/),
  ];
  return named.length > 0 ? named : entriesIn(settings?.get('entry') ?? settings?.get('entryPoints'));
}

function bundleOf(command: Command, tools: Toolbox, settings: Setting | undefined): TsupBundle {
  const {
    pkg,
    bases: [base],
  } = command;
  const args = parseArguments(command.args, { valued: OPTIONS });
  const formats = formatsOf(args, settings);
  const folder = placed(
    tools,
    base,
    valuesOf(args, /^(-d|--out-?[dD]ir)$/)[0]?.text ?? settings?.get('outDir')?.text ?? 'dist',
  );
  const entries = entriesOf(command, args, settings);
  const hasFixedNames =
    hasOption(args, /^--legacy-?[oO]utput$/) ||
    settings?.get('legacyOutput')?.scalar === true ||
    settings?.get('outExtension') !== undefined;
  const outputs: BundleOutput[] = [{ path: `${folder}/**/*.js`, format: formats.includes('cjs') ? 'commonjs' : 'esm' }];
  // Its shims give CommonJS an `import.meta.url`.
  const abilities = { importMeta: true, dirname: false, attributes: tools.installed.satisfies('tsup', '>=8.0.2', pkg) };
  return {
    by: { ...command.by },
    pkg,
    commands: [command],
    base,
    entries,
    outputs,
    forNode: true,
    abilities,
    folder,
    formats,
    hasFixedNames,
    keepsImports: hasOption(args, /^--no-bundle$/) || settings?.get('bundle')?.scalar === false,
  };
}

const bundlesOf = perProject((tools: Toolbox): TsupBundle[] =>
  tools.commandsOf('tsup', 'tsup-node').flatMap((command) => {
    const given = valuesOf(parseArguments(command.args, { valued: OPTIONS }), /^--config$/).map(({ text }) => text);
    const file = [...given, ...CONFIGS]
      .map((name) => inFolder(command.bases[0], name))
      .find((it) => tools.files.has(it));
    const settings = file === undefined ? tools.settingsOf(command.pkg.path)?.get('tsup') : tools.settingsOf(file);
    return (settings?.items ?? [undefined]).map((it) => bundleOf(command, tools, it));
  }),
);

/** Under `"type": "module"` its CommonJS gets `.cjs` and its ES modules `.js`, where they had `.js` and `.mjs`. */
const NEW_ENDINGS: Record<string, string> = { js: 'cjs', mjs: 'js', 'd.ts': 'd.cts', 'd.mts': 'd.ts' };

function followOutputs({ folder, pkg, formats }: TsupBundle, { tools, draft }: FilesContext): void {
  const name = relativePath(pkg.folder, folder).replace(/[.*+?^$(){}|[\]\\]/g, '\\$&');
  const spelled = new RegExp(`(?<![\\w-])(${name}/[\\w/*.-]*?)\\.(d\\.m?ts|m?js)(?![\\w.])`, 'g');
  const short = new RegExp(`((?:\\bnode\\b[^&|;"\\n]* |"main": *")(?:\\./)?${name})(?:/|(/[\\w/-]+))?(?=["\\s])`, 'g');
  for (const file of textFilesOf(tools, pkg.folder)) {
    const text = draft
      .textOf(file)
      .replace(spelled, (_, stem: string, ending: string) => `${stem}.${NEW_ENDINGS[ending]}`);
    draft.write(
      file,
      formats.includes('cjs') ? text.replace(short, (_, head: string, rest = '/index') => `${head}${rest}.cjs`) : text,
    );
  }
}

const isLooseCommonJs = ({ keepsImports, formats }: TsupBundle): boolean =>
  keepsImports === true && formats.includes('cjs');

/** Unbundled output gets to be ES modules, under the names that it had. */
const switchesFormat = (bundle: TsupBundle): boolean =>
  isLooseCommonJs(bundle) && bundle.formats.length === 1 && !bundle.hasFixedNames;

function switchFormat({ args, programWord }: Command, { edit }: TextContext): void {
  const [given] = valuesOf(parseArguments(args, { valued: OPTIONS }), /^--format$/);
  edit(given ? editTo(given, 'esm') : insertAfter(args.at(-1) ?? programWord, '--format esm'));
}

export const tsup: Integration = {
  name: 'tsup',
  source: 'https://tsup.egoist.dev/#bundle-formats',
  summary:
    "The extensions of its outputs follow the package's `type`, and so does whatever names them. It gets `--shims` where CommonJS needs `import.meta.url`. With `bundle: false` it writes ES modules from then on.",
  configs: [{ name: /^tsup\.config\.[jt]s$/, package: 'tsup', imports: true, findsCjs: true }],
  programs: [{ names: ['tsup', 'tsup-node'], read: () => undefined }],
  ...bundlerHooks(bundlesOf),
  beforeSurvey(context) {
    for (const bundle of bundlesOf(context.tools)) {
      const { by, pkg, folder } = bundle;
      claimBundle(bundle, context);
      if (isLooseCommonJs(bundle) && !switchesFormat(bundle))
        context.describePackage(by, pkg.folder, {
          forbids: { code: 'built-by-other-tool', at: by.at, details: [folder] },
        });
    }
  },
  withTransforms(context) {
    for (const bundle of bundlesOf(context.tools)) {
      if (switchesFormat(bundle)) {
        if (gainsType(context.plan, bundle.pkg)) for (const command of bundle.commands) switchFormat(command, context);
        continue;
      }
      const lacksShims = bundle.formats.includes('cjs') && convertedIn(bundle, context).some(usesLocation);
      for (const { args, programWord } of lacksShims ? bundle.commands : [])
        if (!args.some(({ text }) => text === '--shims'))
          context.edit(insertAfter(args.at(-1) ?? programWord, '--shims'));
      if (bundle.hasFixedNames) markBundle(bundle, context);
    }
  },
  afterAllEdits(context) {
    const moving = bundlesOf(context.tools).filter(
      (it) => gainsType(context.plan, it.pkg) && !it.hasFixedNames && !isLooseCommonJs(it),
    );
    for (const bundle of new Map(moving.map((it) => [it.folder, it])).values()) followOutputs(bundle, context);
  },
};
