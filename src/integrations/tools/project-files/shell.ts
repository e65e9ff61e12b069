// Finds the commands in shell scripts, git hooks and Makefiles, and knows the programs that only start another one.
import { sliceOf, type Snippet, wholeFile } from '../../../formats/snippet.js';
import { namedBy, parseArguments, valuesOf } from '../../commands/arguments.js';
import { launcher, pathOnlyCommand, restOf, STARTED, valued } from '../../commands/programs.js';
import type { Command, CommandLine, FileFinder, Integration, Launch } from '../../types.js';
import { NOTHING_INSIDE } from '../../unknown.js';

const GIT_HOOKS = /^(pre|post)-(commit|push|merge|checkout)$|^commit-msg$/;
/** A command in a Makefile: it starts with a tab, and goes on past a backslash. */
const RECIPE = /^\t[@+-]*((?:.*\\\r?\n)*.*)/dgm;

const textOf = (file: string, { files }: FileFinder): Snippet => wholeFile(file, files.textOf(file));

function commandLines(tools: FileFinder): CommandLine[] {
  const scripts = [
    ...tools.filesNamed(/\.(ba)?sh$/),
    ...new Set([
      ...tools.filesNamed(GIT_HOOKS).filter((it) => !tools.files.isSource(it)),
      ...tools
        .filesNamed(/^[\w-]+$/)
        .filter((it) => /(^|\/)(bin|scripts?)\/[^/]+$/.test(it) && /^#!.*\b(ba)?sh\b/.test(tools.files.read(it) ?? '')),
    ]),
  ];
  const recipes = tools.filesNamed(/^(GNUm|M|m)akefile$/).flatMap((file) => {
    const whole = textOf(file, tools);
    return [...whole.text.matchAll(RECIPE)].flatMap(({ indices }) =>
      indices?.[1] ? sliceOf(whole, ...indices[1]) : [],
    );
  });
  return [...scripts.map((file) => textOf(file, tools)), ...recipes].map((line) => ({ line, shell: 'posix' }));
}

/** `find test -name '*.js'` names the files of that name at any depth. */
function findGlobs({ args }: Command): { base: string; name: Snippet }[] {
  const firstTest = args.findIndex(({ text }) => /^[-(!]/.test(text));
  const names = valuesOf(parseArguments(args, { valued: /^-i?name$/ }), /^-i?name$/);
  return args.slice(0, firstTest).flatMap(({ text }) => names.map((name) => ({ base: text, name })));
}

/** Each operand is a whole command, as in `concurrently "node a.js" "node b.js"`. */
const eachOperand = ({ args }: Command, options: RegExp): Launch[] =>
  parseArguments(args, { valued: options }).operands.map(({ value }) => ({ line: value }));

export const shell: Integration = {
  name: 'Shell',
  source: 'https://pubs.opengroup.org/onlinepubs/9699919799/utilities/V3_chap02.html',
  summary:
    'Commands in shell scripts, Makefiles and git hooks follow renamed files. So do commands inside `sh -c`, `cross-env`, `concurrently` and the like.',
  commandLines,
  programs: [
    {
      names: ['sh', 'bash', 'zsh', 'dash', 'cmd'],
      launches: ({ args }) =>
        args
          .filter((_, index) => /^(-\w*c|\/c)$/i.test(args[index - 1]?.text ?? ''))
          .map(({ value }) => ({ line: value })),
    },
    launcher(
      ['cross-env', 'env', 'exec', 'time', 'nohup', 'sudo', 'dumb-init', 'tini', 'xvfb-run', 'xvfb-maybe', 'xargs'],
      valued('-[unI]'),
    ),
    launcher(['dotenv', 'env-cmd', 'dotenv-flow'], valued('-[efv]', '--file', '--environments')),
    {
      // These take one word before the command: `dotenvx run`, `timeout 10`, `gosu node`.
      names: ['dotenvx', 'timeout', 'gosu', 'su-exec'],
      launches: ({ args }) => restOf(args.slice(1), valued('-[ef]', '--env-file')),
    },
    {
      names: ['cross-env-shell'],
      launches: ({ args }) =>
        restOf(args).map((it) =>
          'words' in it && it.words.length === 1 && it.words[0] ? { line: it.words[0].value } : it,
        ),
    },
    {
      names: ['concurrently', 'conc', 'start-server-and-test', 'parallelshell'],
      launches: (command) =>
        eachOperand(command, valued('-[ncpsm]', '--(names|prefix|prefix-colors|success|max-processes)')),
    },
    pathOnlyCommand(
      'rm',
      'rimraf',
      'del',
      'cp',
      'mv',
      'cat',
      'echo',
      'chmod',
      'test',
      '[',
      'grep',
      'sed',
      'ls',
      'git',
      'shx',
      'touch',
    ),
    {
      // `for f in test/*.js; do node $f; done` is taken to start each file.
      names: ['for'],
      read(command, { refer }) {
        const { by, bases } = command;
        for (const word of command.args)
          refer(namedBy(word, command), { by, bases, usage: STARTED, inFolder: NOTHING_INSIDE, isExact: true });
      },
    },
    {
      names: ['find'],
      read(command, { refer }) {
        // `-name` knows no `{js,cjs}`, so the pattern is not edited. The check after the rewrite makes a file keep its
        // name if the pattern would miss it.
        for (const { base, name } of findGlobs(command))
          refer(
            { text: `${base}/**/${name.text}` },
            { by: command.by, bases: command.bases, usage: { kind: 'starts' } },
          );
      },
    },
  ],
};
