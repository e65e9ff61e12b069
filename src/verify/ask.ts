// Asks ESLint, Jest and tsc for their resolved settings, since a config script may compute what esmshift cannot read.
import fs from 'node:fs';
import path from 'node:path';
import { becomesNative } from '../integrations/members.js';
import type { Answers } from '../model/approach.js';
import type { Step } from '../model/checks.js';
import type { Plan } from '../model/plan.js';
import type { Runner } from '../run/runner.js';
import { groupBy } from '../support/collections.js';
import { isObject, strictJson } from '../support/json-values.js';
import { folderOf, isUnder, relativePath, shellWord } from '../support/paths.js';
import type { Side } from './types.js';
import { jestConfigsOf } from '../integrations/tools/test-runners/jest/configs.js';

const TIME_LIMIT_MS = 120_000;

const stepsRunning = ({ checks }: Side, program: string): Step[] =>
  checks.flatMap(({ steps }) => steps).filter(({ programs }) => programs.includes(program));

/**
 * Files with the same folder and ending, as `.test.js`, nearly always share their settings, so only the first is asked
 * about.
 */
async function askEslint(side: Side, plan: Plan, runner: Runner): Promise<Answers['eslint']> {
  const answers = new Map<string, unknown>();
  const paths = [...plan.modules.values()].filter(becomesNative).map((it) => it.path);
  // Skips `eslint -c other.json`: the API would find the default config instead.
  for (const folder of new Set(
    stepsRunning(side, 'eslint')
      .filter(({ label }) => !/ (-c|--config)\b/.test(label))
      .map((it) => it.folder),
  )) {
    const groups = [
      ...groupBy(
        paths.filter((it) => isUnder(folder, it)),
        (it) => `${folderOf(it)} ${path.posix.basename(it).replace(/^[^.]*/, '')}`,
      ).values(),
    ];
    const settings = await runner.ask(
      'eslint',
      folder,
      groups.map(([first = '']) => ({ path: path.join(runner.root, first) })),
    );
    groups.forEach((group, index) => group.forEach((it) => settings?.[index] && answers.set(it, settings[index])));
  }
  return answers;
}

type Question = Pick<Step, 'command' | 'folder' | 'env'>;

/** Runs a step with more flags, and parses the JSON that it prints after any other lines. */
async function jsonFrom(step: Question, flags: string, runner: Runner): Promise<unknown> {
  const file = path.join(runner.newFolder(), 'answer.json');
  await runner.run(`${step.command('')} ${flags} > "${file}"`, {
    folder: step.folder,
    env: { CI: 'true', ...step.env },
    timeoutMs: TIME_LIMIT_MS,
  });
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  return strictJson(text.slice(Math.max(0, text.search(/^[[{]/m))));
}

/**
 * The Jest commands to ask, keyed as `Answers['jest']` is. A step with a pipe or a redirection cannot take more flags,
 * and one with `--config` does not speak for its whole folder.
 */
function questionsForJest(side: Side): Map<string, Question> {
  const steps = stepsRunning(side, 'jest').filter(
    ({ programs, label }) => programs.at(-1) === 'jest' && !/[|;>]| (-c|--config)\b/.test(label),
  );
  const files = side.tools.options.runner
    ? jestConfigsOf(side.tools).filter(({ file }) => side.tools.files.has(file))
    : [];
  return new Map([
    ...steps
      .slice()
      .reverse()
      .map((step): [string, Question] => [step.folder, step]),
    ...files.map(({ file, pkg: { folder } }): [string, Question] => [
      file,
      { folder, env: {}, command: () => `jest --config ${shellWord(relativePath(folder, file))}` },
    ]),
  ]);
}

async function askJest(side: Side, runner: Runner): Promise<Answers['jest']> {
  const answers = new Map<string, NonNullable<ReturnType<Answers['jest']['get']>>>();
  for (const [key, step] of questionsForJest(side)) {
    const settings = await jsonFrom(step, '--showConfig', runner);
    const suites = settings && (await jsonFrom(step, '--listTests --json', runner));
    if (
      !isObject(settings) ||
      !Array.isArray(settings.configs) ||
      !isObject(settings.globalConfig) ||
      !Array.isArray(suites)
    )
      continue;
    answers.set(key, {
      projects: settings.configs,
      global: settings.globalConfig,
      suites: suites.map((it) => side.project.files.relative(String(it))),
    });
  }
  return answers;
}

/** esmshift follows `extends` itself, so `tsc --showConfig` is run only for a config whose base it did not find. */
async function askTsc({ project: { tsconfigs } }: Side, runner: Runner): Promise<Answers['tsc']> {
  const answers = new Map<string, Record<string, unknown>>();
  for (const { file } of tsconfigs.findings.filter(({ code }) => code === 'tsconfig-base-missing')) {
    const { output } = await runner.run(`tsc --showConfig -p "${path.posix.basename(file)}"`, {
      folder: folderOf(file),
      timeoutMs: TIME_LIMIT_MS,
    });
    const settings = strictJson(output);
    if (isObject(settings) && isObject(settings.compilerOptions)) answers.set(file, settings.compilerOptions);
  }
  return answers;
}

export async function askTools(side: Side, plan: Plan, runner: Runner): Promise<Answers> {
  return {
    eslint: await askEslint(side, plan, runner),
    jest: await askJest(side, runner),
    tsc: await askTsc(side, runner),
  };
}
