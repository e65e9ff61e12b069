// Which commands have ts-node check the types as it compiles.
import { inFolder } from '../../support/paths.js';
import { nodeOptionsOf } from '../commands/arguments.js';
import type { Command, Toolbox } from '../types.js';

/**
 * Whether ts-node skips type checking under this command, by a flag, a variable or the tsconfig's `ts-node` section.
 */
export function isTranspileOnly({ program, args, variables, pkg }: Command, tools: Toolbox): boolean {
  const settings = tools.settingsOf(inFolder(pkg.folder, 'tsconfig.json'))?.get('ts-node');
  return (
    [program, ...args.map(({ text }) => text)].some((it) => /^(-T|--swc|ts-mocha)$|transpile-?only$/i.test(it)) ||
    variables.some(({ name }) => name === 'TS_NODE_TRANSPILE_ONLY') ||
    ['transpileOnly', 'swc'].some((key) => settings?.get(key)?.scalar === true)
  );
}

export function checksTypes(command: Command, tools: Toolbox): boolean {
  const { program, args, pkg } = command;
  const mochaSettings = (): string[] => [
    JSON.stringify(pkg.manifest.mocha ?? ''),
    ...tools
      .filesNamed(/^\.mocharc/)
      .flatMap((file) => (tools.packages.of(file) === pkg ? tools.files.textOf(file) : [])),
  ];
  const texts = [
    ...[...args, ...nodeOptionsOf(command)].map(({ text }) => text),
    ...(program === 'mocha' ? mochaSettings() : []),
  ];
  const hasHook = texts.some((text) => /ts-node\/register(?!\/transpile)/.test(text));
  return (/^(ts-node(-dev|-script)?|tsnd)$/.test(program) || hasHook) && !isTranspileOnly(command, tools);
}
