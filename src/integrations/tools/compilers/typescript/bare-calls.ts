// Calls of tsc that name their files, as `tsc src/main.ts --outDir dist` does. They read no tsconfig, so their options
// are read and edited on the command line.
import type { BuildOutput } from '../../../../project/outputs.js';
import { commonFolder, inFolder, isDeclaration, isTypeScript, isUnder } from '../../../../support/paths.js';
import { type Arguments, hasOption, parseArguments, valuesOf } from '../../../commands/arguments.js';
import { insertAfter, removeOption } from '../../../commands/edits.js';
import { valued } from '../../../commands/programs.js';
import { isNewModule, modulesOf } from '../../../members.js';
import type { Command, TextContext, Toolbox } from '../../../types.js';

const OPTIONS = valued(
  '-[mtp]',
  '--(module|moduleResolution|target|outDir|rootDir|lib|types|jsx|outFile|project|declarationDir)',
);

const callsOf = (tools: Toolbox): { command: Command; args: Arguments }[] =>
  tools
    .commandsOf('tsc')
    .map((command) => ({ command, args: parseArguments(command.args, { valued: OPTIONS }) }))
    .filter(({ args }) => args.operands.some(({ text }) => isTypeScript(text) && !isDeclaration(text)))
    .filter(({ args }) => !hasOption(args, /^--outFile$/));

export function bareBuilds(tools: Toolbox): BuildOutput[] {
  const emitting = callsOf(tools).filter(({ args }) => !hasOption(args, /^--(noEmit|emitDeclarationOnly)$/));
  return emitting.flatMap(
    ({
      command: {
        bases: [base],
      },
      args,
    }): BuildOutput[] => {
      const given = (name: RegExp): string | undefined => valuesOf(args, name)[0]?.text;
      const sources = args.operands.map(({ text }) => inFolder(base, text.replace(/\*.*/, 'x')));
      const [source, output] = [
        given(/^--rootDir$/) === undefined ? commonFolder(sources) : inFolder(base, given(/^--rootDir$/) ?? ''),
        given(/^--outDir$/),
      ];
      // Without `--outDir`, tsc writes each `.js` beside its source.
      if (output === undefined)
        return tools.files.paths
          .filter((it) => isUnder(source ?? base, it) && /(?<!\.d)\.ts$/.test(it))
          .map((it) => ({ output: it.replace(/ts$/, 'js') }));
      return [{ source, output: inFolder(base, output) }];
    },
  );
}

/** Makes each such call emit ES modules, if its package's TypeScript is converted. */
export function editBareCalls({ tools, plan, edit }: TextContext): void {
  for (const { command, args } of callsOf(tools)) {
    const isEsm = /^(es|node)/i.test(valuesOf(args, /^(-m|--module)$/)[0]?.text ?? '');
    if (isEsm || !modulesOf(plan, command.pkg).some((it) => it.typed && isNewModule(plan, it))) continue;
    const old = args.options.filter(({ name }) => /^(-m|--module(Resolution)?)$/.test(name));
    const flags = tools.installed.satisfies('typescript', '>=4.7', command.pkg)
      ? '--module nodenext'
      : '--module esnext --moduleResolution node --allowSyntheticDefaultImports';
    edit(...old.map(removeOption), insertAfter(command.programWord, flags));
  }
}
