// The text of `--help`, made from `table.ts`.
import { commands, flags, isCommand, usageOf, type CommandName, type Flag, type FlagName } from './table.js';

type Row = [left: string, right: string];

const EXIT_CODES: Row[] = [
  ['0', 'Done, even if some files stay CommonJS'],
  ['1', '--check found changes, --verify failed, or a needed file could not be parsed'],
  ['2', 'Could not run; nothing was written'],
];

export function helpFor(words: string[]): string {
  const topic = words[0] === 'help' ? words[1] : words[0];
  return `${(isCommand(topic) ? commandHelp(topic) : overview()).join('\n\n')}\n`;
}

function overview(): string[] {
  const names = Object.keys(commands) as CommandName[];
  return [
    'Usage: esmshift [command] [flags]',
    'Move a CommonJS project to native ES modules.',
    section(
      'Commands',
      names.map((name) => [usageOf(name), commands[name].summary]),
    ),
    section('Flags', [...commands.migrate.flags, 'help' as const, 'version' as const].map(flagRow)),
    section('Examples', [...exampleRows('migrate'), ...exampleRows('run'), ...exampleRows('explain')]),
    section('Exit codes', EXIT_CODES),
    'Flags that take <ids> or <globs> may be repeated, or take commas.\n"esmshift <command> --help" describes one command.',
  ];
}

const commandHelp = (name: CommandName): string[] => [
  `Usage: esmshift ${usageOf(name)} [flags]`,
  `${commands[name].summary}.`,
  section('Flags', [...commands[name].flags, 'help' as const].map(flagRow)),
  section('Examples', exampleRows(name)),
];

function flagRow(name: FlagName): Row {
  const { short, value, choices, summary, type }: Flag = flags[name];
  const operand = value ?? choices?.join('|');
  return [
    `${short ? `-${short}, ` : ''}--${name}${type === 'command' ? ` [${operand}]` : operand ? ` <${operand}>` : ''}`,
    summary,
  ];
}

const exampleRows = (name: CommandName): Row[] =>
  commands[name].examples.map(([args, meaning]) => [`esmshift ${args}`, meaning]);

function section(title: string, rows: Row[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return [`${title}:`, ...rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`)].join('\n');
}
