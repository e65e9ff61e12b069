import { editTo } from '../../../formats/snippet.js';
import type { Module } from '../../../model/plan.js';
import type { BuildOutput } from '../../../project/outputs.js';
import { withPrefix } from '../../../support/collections.js';
import { inFolder } from '../../../support/paths.js';
import { type Arguments, hasOption, parseArguments, valuesOf } from '../../commands/arguments.js';
import { pathOnlyCommand, valued } from '../../commands/programs.js';
import { isNewModule } from '../../members.js';
import { keepSwcModules, keepSwcAttributes } from '../../settings/swc.js';
import { perProject } from '../../toolbox.js';
import type { Command, EditContext, Integration, Toolbox } from '../../types.js';

const OPTIONS = valued(
  '-[doC]',
  '--(out-dir|out-file|config-file|config|ignore|only|extensions|out-file-extension|env-name)',
);

/** One run of `swc src -d dist`. */
interface Compilation extends Required<Pick<BuildOutput, 'source' | 'output'>> {
  command: Command;
  args: Arguments;
}

const compilationsOf = perProject((tools: Toolbox): Compilation[] =>
  tools.commandsOf('swc').flatMap((command) => {
    const args = parseArguments(command.args, { valued: OPTIONS });
    const [base] = command.bases;
    const output = valuesOf(args, /^(-d|--out-dir)$/)[0]?.text;
    // Before 0.2, @swc/cli always wrote `src/a.ts` to `dist/a.js`. Later ones write `dist/src/a.js` without this flag.
    const strips =
      hasOption(args, /^--strip-leading-paths$/) || !tools.installed.satisfies('@swc/cli', '>=0.2', command.pkg);
    const sources = args.operands
      .map(({ text }) => inFolder(text))
      .filter((it) => it !== '' && tools.files.isFolder(inFolder(base, it)));
    return sources.flatMap((source) =>
      output === undefined
        ? []
        : {
            command,
            args,
            source: inFolder(base, source),
            output: inFolder(base, output, strips ? source.replace(/^[^/]*\/?/, '') : source),
          },
    );
  }),
);

const newModulesIn = ({ plan }: EditContext, { source }: Compilation): Module[] =>
  withPrefix(plan.graph.sources, `${source}/`)
    .flatMap((path) => plan.modules.get(path) ?? [])
    .filter((it) => isNewModule(plan, it));

export const swc: Integration = {
  name: 'swc',
  source: 'https://swc.rs/docs/configuration/modules',
  summary:
    'Makes a build such as `swc src -d dist` write ES modules, by setting `module.type` in `.swcrc` or in the command. A package that builds one folder into two places is left as it is.',
  programs: [{ ...pathOnlyCommand('swc'), compilesAlone: true }],
  builds: compilationsOf,
  beforeSurvey({ project, tools, claim, describePackage }) {
    for (const {
      command: { by, pkg },
      source,
      output,
    } of compilationsOf(tools)) {
      const files = withPrefix(project.sources, `${source}/`);
      // One setting decides the format of all outputs, so no source can be renamed to keep a format of its own.
      claim(by, files, { kind: 'names', needs: 'file' });
      claim(by, files, { kind: 'parses', limits: {}, compiles: true });
      // Two builds of one folder are probably one for each format, and the package is left as it is.
      if (compilationsOf(tools).some((it) => it.source === source && it.output !== output))
        describePackage(by, pkg.folder, { forbids: { code: 'built-by-other-tool', at: by.at, details: [output] } });
    }
  },
  withTransforms(context) {
    for (const it of compilationsOf(context.tools).filter((one) => newModulesIn(context, one).length > 0))
      for (const value of valuesOf(it.args, /^(-C|--config)$/))
        if (value.text.startsWith('module.type=')) context.edit(editTo(value, 'module.type=es6'));
  },
  afterTransform: {
    'package-json'(context) {
      for (const it of compilationsOf(context.tools).filter((one) => newModulesIn(context, one).length > 0)) {
        const file = inFolder(it.command.bases[0], valuesOf(it.args, /^--config-file$/)[0]?.text ?? '.swcrc');
        keepSwcModules(context, file, false);
        keepSwcAttributes(context, file, newModulesIn(context, it));
      }
    },
  },
};
