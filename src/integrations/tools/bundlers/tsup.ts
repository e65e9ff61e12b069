// tsup picks its outputs' extensions by the package's `type`, so whatever names those files has to follow.
import type { Setting } from '../../../formats/settings/setting.js';
import { editTo } from '../../../formats/snippet.js';
import { gainsType } from '../../../model/plan.js';
import { escapeRegExp } from '../../../support/identifiers.js';
import { inFolder, relativePath } from '../../../support/paths.js';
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
  /** `outExtension` or `--legacy-output` fixes the names of the outputs, whatever the package's `type` is. */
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
  // `--shims` gives the CommonJS output an `import.meta.url`, but no `import.meta.dirname`.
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

/** Under `"type": "module"` tsup writes CommonJS as `.cjs` and ES modules as `.js`, where it wrote `.js` and `.mjs`. */
const NEW_ENDINGS: Record<string, string> = { js: 'cjs', mjs: 'js', 'd.ts': 'd.cts', 'd.mts': 'd.ts' };

/** Gives each path of an output its new extension, in package.json and the package's other text files. */
function renameOutputPaths({ folder, pkg, formats }: TsupBundle, { tools, draft }: FilesContext): void {
  const name = escapeRegExp(relativePath(pkg.folder, folder));
  // `dist/index.js` or `dist/index.d.ts`.
  const withExtension = new RegExp(`(?<![\\w-])(${name}/[\\w/*.-]*?)\\.(d\\.m?ts|m?js)(?![\\w.])`, 'g');
  // `node dist/server` or `"main": "dist"`. Node would not try `.cjs` for these.
  const withoutExtension = new RegExp(
    `((?:\\bnode\\b[^&|;"\\n]* |"main": *")(?:\\./)?${name})(?:/|(/[\\w/-]+))?(?=["\\s])`,
    'g',
  );
  for (const file of textFilesOf(tools, pkg.folder)) {
    const text = draft
      .textOf(file)
      .replace(withExtension, (whole, stem: string, ending: string) =>
        formats.includes(ending.includes('m') ? 'esm' : 'cjs') ? `${stem}.${NEW_ENDINGS[ending]}` : whole,
      );
    draft.write(
      file,
      formats.includes('cjs')
        ? text.replace(withoutExtension, (_, head: string, rest = '/index') => `${head}${rest}.cjs`)
        : text,
    );
  }
}

const isUnbundledCommonJs = ({ keepsImports, formats }: TsupBundle): boolean =>
  keepsImports === true && formats.includes('cjs');

/** A build with `bundle: false` that writes only CommonJS gets `--format esm`, so its files keep their `.js` names. */
const switchesFormat = (bundle: TsupBundle): boolean =>
  isUnbundledCommonJs(bundle) && bundle.formats.length === 1 && !bundle.hasFixedNames;

function switchFormat({ args, programWord }: Command, { edit }: TextContext): void {
  const [given] = valuesOf(parseArguments(args, { valued: OPTIONS }), /^--format$/);
  edit(given ? editTo(given, 'esm') : insertAfter(args.at(-1) ?? programWord, '--format esm'));
}

export const tsup: Integration = {
  name: 'tsup',
  source: 'https://tsup.egoist.dev/#bundle-formats',
  versions: 'any; import attributes from 8.0.2',
  summary:
    'Under `"type": "module"` tsup changes its outputs\' extensions, so paths such as `dist/index.js` are updated wherever they are named. The script gets `--shims` if the CommonJS output needs `import.meta.url`. A CommonJS build with `bundle: false` gets `--format esm`; if it has several formats or fixed output names, the package is left as it is.',
  configs: [{ name: /^tsup\.config\.[jt]s$/, package: 'tsup', imports: true, findsCjs: true }],
  programs: [{ names: ['tsup', 'tsup-node'], read: () => undefined }],
  ...bundlerHooks(bundlesOf),
  beforeSurvey(context) {
    for (const bundle of bundlesOf(context.tools)) {
      const { by, pkg, folder } = bundle;
      claimBundle(bundle, context);
      if (isUnbundledCommonJs(bundle) && !switchesFormat(bundle))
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
      const lacksShims = bundle.formats.includes('cjs') && convertedIn(bundle, context).some(usesDirname);
      for (const { args, programWord } of lacksShims ? bundle.commands : [])
        if (!args.some(({ text }) => text === '--shims'))
          context.edit(insertAfter(args.at(-1) ?? programWord, '--shims'));
      if (bundle.hasFixedNames) writeMarkerForBundle(bundle, context);
    }
  },
  afterAllEdits(context) {
    const withNewExtensions = bundlesOf(context.tools).filter(
      (it) => gainsType(context.plan, it.pkg) && !it.hasFixedNames && !isUnbundledCommonJs(it),
    );
    for (const bundle of new Map(withNewExtensions.map((it) => [it.folder, it])).values())
      renameOutputPaths(bundle, context);
  },
};
