// Rollup: finds the entries and outputs of each `rollup` command, from its flags and its config.
import type { Setting } from '../../../formats/settings/setting.js';
import type { Snippet } from '../../../formats/snippet.js';
import { inFolder } from '../../../support/paths.js';
import { type Bundle, type BundleOutput, bundlerHooks, entriesIn, outputGlob } from '../../bundlers.js';
import { hasOption, named, parseArguments, valuesOf } from '../../commands/arguments.js';
import { valued } from '../../commands/programs.js';
import { placed } from '../../declared.js';
import { namedIn } from '../../test-runner.js';
import { perProject } from '../../toolbox.js';
import type { Command, Integration, ReadContext, Toolbox } from '../../types.js';

const OPTIONS = valued(
  '-[iodfnpeg]',
  '--(input|file|dir|format|name|plugin|external|globals|environment|configPlugin)',
);
const DEFAULT_CONFIGS = ['mjs', 'cjs', 'js', 'ts'].map((ending) => `rollup.config.${ending}`);

const formatOf = (name = 'es'): BundleOutput['format'] =>
  /^(es|esm|module)$/.test(name) ? 'esm' : /^(cjs|commonjs|umd)$/.test(name) ? 'commonjs' : 'script';

/** The config of `rollup -c build.js`, or the default one for a bare `-c` or `-cw`. Undefined without that flag. */
function configOf(
  { args, bases: [base] }: Command,
  { files }: Toolbox,
): { file: string | undefined; word?: Snippet } | undefined {
  const index = args.findIndex(({ text }) => /^(-\w*c\w?|--config(=.*)?)$/.test(text));
  const word = [args[index + 1]?.value, ...valuesOf(parseArguments(args, {}), /^--config$/)].find(
    (it) => it && /\.[cm]?[jt]s$/.test(it.text),
  );
  return index === -1
    ? undefined
    : {
        file: (word ? [word.text] : DEFAULT_CONFIGS).map((name) => inFolder(base, name)).find((it) => files.has(it)),
        word,
      };
}

function bundleOf(command: Command, tools: Toolbox, settings: Setting | undefined): Bundle {
  const {
    pkg,
    bases: [base],
  } = command;
  const args = parseArguments(command.args, { valued: OPTIONS });
  const given = (name: RegExp): string | undefined => valuesOf(args, name)[0]?.text;
  const outputs = (settings?.get('output')?.items ?? [undefined]).flatMap((it) => {
    const textOf = (key: string): string | undefined => it?.get(key)?.text;
    const folder = given(/^(-d|--dir)$/) ?? textOf('dir');
    const path =
      given(/^(-o|--file)$/) ??
      textOf('file') ??
      (folder && `${folder}/**/${outputGlob(textOf('entryFileNames') ?? '*.js')}`);
    return path
      ? {
          path: placed(tools, base, path),
          format: formatOf(given(/^(-f|--format)$/) ?? textOf('format')),
          isUmd: (given(/^(-f|--format)$/) ?? textOf('format')) === 'umd',
        }
      : [];
  });
  const entries = [
    ...entriesIn(settings?.get('input')),
    ...namedIn(args, /^(-i|--input)$/),
    ...(settings ? [] : args.operands.map(({ value }) => named(value))),
  ];
  // Rollup rewrites `import.meta.url` for every output format.
  const abilities = {
    importMeta: true,
    dirname: false,
    attributes: tools.installed.satisfies('rollup', '>=4', pkg),
    stringExports: tools.installed.satisfies('rollup', '>=3', pkg),
  };
  const forNode = outputs.some(({ format, isUmd }) => format === 'commonjs' && !isUmd);
  const takesLoneDefault = !settings?.get('output')?.items.some((it) => it.get('exports')?.text === 'named');
  return {
    by: { ...command.by },
    pkg,
    commands: [command],
    base,
    entries,
    outputs,
    forNode,
    abilities,
    takesLoneDefault,
  };
}

const bundlesOf = perProject((tools: Toolbox): Bundle[] =>
  tools.commandsOf('rollup').flatMap((command) => {
    const file = configOf(command, tools)?.file;
    const parts = (file === undefined ? undefined : tools.settingsOf(file)?.items) ?? [undefined];
    const bundles = parts.map((settings) => bundleOf(command, tools, settings));
    // The package.json that an output folder gets depends on all that one command writes there.
    const outputs = bundles.flatMap((it) => it.outputs);
    return bundles.map((bundle) => ({ ...bundle, outputs }));
  }),
);

function readCommand(command: Command, { tools, refer, claim }: ReadContext): void {
  const { by, bases, pkg } = command;
  const { file, word } = configOf(command, tools) ?? {};
  if (word) refer(named(word), { by, bases });
  if (file === undefined) return;
  claim(by, [file], { kind: 'loads', role: 'config', how: 'import', takes: 'value' });
  // Rollup before 3, `--bundleConfigAsCjs` and `--configPlugin` bundle the config before they run it.
  const isBundled =
    !tools.installed.satisfies('rollup', '>=3', pkg) ||
    hasOption(parseArguments(command.args, {}), /^--(bundleConfigAsCjs|configPlugin)$/);
  if (isBundled) claim(by, [file], { kind: 'parses', limits: { attributes: false, dirname: false }, compiles: true });
}

export const rollup: Integration = {
  name: 'Rollup',
  source: 'https://rollupjs.org/command-line-interface/#configuration-files',
  versions: 'any; import attributes from 4',
  summary:
    'The config and the sources become ES modules. A CommonJS or UMD bundle keeps its format, so its script also writes a package.json into the output folder.',
  programs: [{ names: ['rollup'], read: readCommand }],
  ...bundlerHooks(bundlesOf),
};
