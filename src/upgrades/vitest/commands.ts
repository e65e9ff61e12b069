// `jest --runInBand` becomes `vitest run --no-file-parallelism`, in scripts and workflows.
import { editIn, editTo } from '../../formats/snippet.js';
import { hasOption, launchersOf, type Option, parseArguments } from '../../integrations/commands/arguments.js';
import { removeOption, removeWords, replaceWords } from '../../integrations/commands/edits.js';
import { valued } from '../../integrations/commands/programs.js';
import { VM_MODULES } from '../../integrations/tools/test-runners/jest/mode.js';
import type { Command } from '../../integrations/types.js';
import type { FileEdit } from '../../model/changes.js';
import { inFolder, relativePath } from '../../support/paths.js';
import type { Editing } from '../types.js';

/** Jest's flags that take a value. */
const VALUED = valued(
  '-[cwt]',
  '--(config|rootDir|roots|projects|selectProjects|env|testEnvironment|testMatch|testRegex|testPath(Ignore)?Patterns?|testNamePattern|testTimeout|maxWorkers|reporters|shard|outputFile|changedSince|coverage(Directory|Reporters)|collectCoverageFrom)',
);

/** Jest's flags, each with Vitest's for the same value. An empty string drops the flag without a report. */
const FLAGS: [RegExp, (value: string | undefined) => string][] = [
  [/^(-i|--runInBand)$/, () => '--no-file-parallelism'],
  [
    /^--(ci|forceExit|detectOpenHandles|(no-)?colors?|watch(All)?|(no-)?watchman|no-cache|cache|useStderr|noStackTrace|errorOnDeprecated|runTestsByPath|workerIdleMemoryLimit|testLocationInResults)$/,
    () => '',
  ],
  [/^--verbose$/, (value) => (value === 'false' ? '' : '--reporter=verbose')],
  [/^--(coverage|collect-?[cC]overage)$/, (value) => (value === 'false' ? '--no-coverage' : '--coverage')],
  [/^--coverageDirectory$/, (value) => `--coverage.reportsDirectory=${value}`],
  [/^--coverageReporters$/, (value) => `--coverage.reporter=${value}`],
  [/^--collectCoverageFrom$/, (value) => `--coverage.include="${value}"`],
  [/^(-b|--bail)$/, (value = '1') => `--bail=${value}`],
  [/^-w$/, (value) => `--maxWorkers=${value}`],
  [/^--updateSnapshot$/, () => '--update'],
  [/^(-o|--onlyChanged)$/, () => '--changed'],
  [/^--changedSince$/, (value) => `--changed=${value}`],
  [/^--findRelatedTests$/, () => ''],
  [/^--selectProjects$/, (value) => `--project ${value}`],
  [/^--(env|testEnvironment)$/, (value) => `--environment=${value}`],
  [/^--testPathPatterns?$/, (value = '') => value.replace(/\\(?=\.)|[$^]|\.\*/g, '')],
  [/^--testPathIgnorePatterns$/, (value) => `--exclude "**/*${value}*"`],
  [/^--json$/, () => '--reporter=json'],
  [/^--reporters$/, (value) => `--reporter=${value?.replace('jest-', '')}`],
  [/^--silent$/, (value) => (value === 'false' ? '' : '--silent=true')],
];
/** Flags that Vitest has under the same name. */
const SAME =
  /^(-[tu]|--(passWithNoTests|testTimeout|testNamePattern|maxWorkers|shard|outputFile|logHeapUsage|no-coverage|clearCache))$/;

function optionEdits(
  option: Option,
  command: Command,
  newNames: ReadonlyMap<string, string>,
  { report }: Editing,
): FileEdit[] {
  const { name, value, first, last } = option;
  const [base] = command.bases;
  const config = /^(-c|--config)$/.test(name) && value ? newNames.get(inFolder(base, value.text)) : undefined;
  if (config && value) return [editTo(value, (value.text.startsWith('./') ? './' : '') + relativePath(base, config))];
  if (SAME.test(name)) return [];
  const next = FLAGS.find(([pattern]) => pattern.test(name))?.[1](value?.text);
  if (next === undefined)
    report({
      code: 'not-moved-to-vitest',
      file: command.by.file,
      details: [`Vitest has no \`${name}\`, so it was taken out of "${command.by.scope ?? 'a command'}".`],
    });
  return [next ? replaceWords(first, last, next) : removeOption(option)];
}

/** Takes `--experimental-vm-modules` out of `NODE_OPTIONS`, and a `cross-env` that has nothing left to set. */
function variableEdits(command: Command): FileEdit[] {
  return command.variables.flatMap(({ name, value, word }) => {
    if (name !== 'NODE_OPTIONS' || !value.text.includes(VM_MODULES)) return [];
    const rest = value.text
      .replace(VM_MODULES, '')
      .replace(/--no-warnings|--disable-warning=ExperimentalWarning|\$NODE_OPTIONS/g, '')
      .trim();
    if (rest !== '') return editTo(value, value.text.replace(new RegExp(` ${VM_MODULES}|${VM_MODULES} `), ''));
    const setter =
      command.variables.length === 1
        ? launchersOf(command).find(({ program }) => /^(cross-)?env$/.test(program))
        : undefined;
    return removeWords(setter?.programWord ?? word, word);
  });
}

/**
 * Replaces `jest`, or all of `node --experimental-vm-modules node_modules/.bin/jest`. Only `--inspect` flags are kept.
 */
function programEdit({ launcher, programWord }: Command, words: string): FileEdit {
  if (launcher?.program !== 'node') return replaceWords(programWord, programWord, `vitest${words}`);
  const flags = launcher.args.filter(({ start }) => start < programWord.start).map(({ text }) => text);
  const inspection = flags.filter((it) => it.startsWith('--inspect')).map((it) => ` ${it}`);
  const span = { start: launcher.programWord.start, end: programWord.end };
  return editIn(programWord.line, span, `vitest${words}${inspection.join('')}`);
}

/** `newNames`: the Vitest config for each of Jest's. */
export function commandEdits(command: Command, newNames: ReadonlyMap<string, string>, editing: Editing): FileEdit[] {
  const args = parseArguments(command.args, { valued: VALUED });
  const watches = args.options.some(
    ({ name, value, first }) =>
      /^--watch(All)?$/.test(name) && value?.text !== 'false' && first.line === command.programWord.line,
  );
  const words = hasOption(args, /^--findRelatedTests$/) ? ' related --run' : watches ? '' : ' run';
  // False for `npm test -- --watch` in another script, which must not decide what `test` itself becomes.
  const isOwn = command.args.every(({ line }) => line === command.programWord.line);
  return [
    ...(isOwn ? [programEdit(command, words), ...variableEdits(command)] : []),
    ...args.options.flatMap((it) =>
      !isOwn && /^--watch/.test(it.name)
        ? replaceWords(it.first, it.last, '--watch')
        : optionEdits(it, command, newNames, editing),
    ),
  ];
}
