// Switches the commands of the old `istanbul` package, which counts nothing in an ES module, to c8.
import { parseArguments } from '../../commands/arguments.js';
import { insertBefore, removeOption, removeWords, replaceWords } from '../../commands/edits.js';
import { valued } from '../../commands/programs.js';
import { losesCoverage, switchesToC8, reportCoverage } from '../../coverage.js';
import type { Command, Integration, TextContext } from '../../types.js';

const OPTIONS = valued('-[xi]', '--(report|dir|print|root|config|statements?|branch(es)?|functions?|lines?)');
/** Istanbul's options that c8 has under another name. */
const RENAMED: Record<string, string | undefined> = { '--report': '--reporter', '--dir': '--reports-dir', '-i': '-n' };
/** The options that c8 has under the same name. Any other is dropped. */
const SHARED = /^(-x|--(statements|branches|functions|lines))$/;

/** Istanbul's own arguments. What follows `--` is for the script that it runs. */
function argumentsOf({ args }: Command): ReturnType<typeof parseArguments> {
  const end = args.findIndex(({ text }) => text === '--');
  return parseArguments(end === -1 ? args : args.slice(0, end), { valued: OPTIONS });
}

/** `istanbul cover _mocha --report html -- test` becomes `c8 --reporter html _mocha test`. */
function switchCommand(command: Command, context: TextContext): void {
  const { programWord, args, pkg } = command;
  if (!losesCoverage(context, pkg)) return;
  const { options, operands } = argumentsOf(command);
  const [task, script] = operands;
  if (!task || !switchesToC8(context, pkg) || !/^(cover|test|report|check-coverage)$/.test(task.text))
    return reportCoverage(context, pkg);
  const { line } = programWord;
  const kept = options.flatMap(({ name, first, last }) => {
    const newName = RENAMED[name] ?? (SHARED.test(name) ? name : undefined);
    return newName === undefined ? [] : newName + line.text.slice(first.start + name.length, last.end);
  });
  const runs = /^(cover|test)$/.test(task.text);
  // `istanbul report html` names its format. Otherwise c8 is told to write Istanbul's default reports.
  const formats = task.text === 'report' && script ? [script.text] : ['lcov', 'text-summary'];
  const isReported = task.text !== 'check-coverage' && !options.some(({ name }) => name === '--report');
  const words = [
    'c8',
    ...(runs ? [] : [task.text]),
    ...(isReported ? formats.map((it) => `--reporter=${it}`) : []),
    ...kept,
  ];
  const dropped = [task, ...(runs || !script ? [] : [script]), ...args.filter(({ text }) => text === '--').slice(0, 1)];
  context.edit(
    replaceWords(programWord, programWord, words.join(' ')),
    ...options.map(removeOption),
    ...dropped.map((word) => removeWords(word, word)),
    // `istanbul cover test.js` takes a script, where c8 takes a command: `c8 node test.js`.
    ...(runs && script && /\.c?js$/.test(script.text) ? [insertBefore(script, 'node')] : []),
  );
}

export const istanbul: Integration = {
  name: 'Istanbul',
  source: 'https://github.com/gotwarlost/istanbul#the-command-line',
  summary:
    'Istanbul counts nothing in an ES module. If c8 is installed, `istanbul cover`, `test`, `report` and `check-coverage` become c8 commands.',
  leftToUser: 'Run `--upgrade`, which installs c8.',
  programs: [
    {
      names: ['istanbul'],
      launches(command) {
        const [task, ...script] = argumentsOf(command).operands;
        const end = command.args.findIndex(({ text }) => text === '--');
        const words = [...script, ...(end === -1 ? [] : command.args.slice(end + 1))];
        return /^(cover|test)$/.test(task?.text ?? '') ? [{ words }] : [];
      },
      edit: switchCommand,
    },
  ],
};
