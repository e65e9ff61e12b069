import type { Setting } from '../../formats/settings/index.js';
import { wordsIn } from '../../formats/shell.js';
import { wholeFile } from '../../formats/snippet.js';
import type { Loads } from '../../model/claims.js';
import type { Package } from '../../model/package.js';
import { inFolder } from '../../support/paths.js';
import { type Arguments, hasOption, named, parseArguments, valuesOf } from '../commands/arguments.js';
import { NODE_VALUED, referAll, valued } from '../commands/readers.js';
import { namedIn, type Run, type Selection, testRunner } from '../test-runner.js';
import type { FileFinder, FilesContext, Integration } from '../types.js';
import { LOADED } from '../unknown.js';
import { isHook, loaderFor, needsLoader } from './ts-node.js';

const OPTIONS = valued(
  NODE_VALUED,
  '-[RuOtsgfjn]',
  '--(reporter|ui|reporter-options?|timeouts?|slow|grep|fgrep|jobs|retries|globals?|config|package|opts|file|ignore|exclude|extension|spec|watch-(files|ignore|extensions)|compilers|node-option)',
);
const LOADING = /^(-[Ru]|--(reporter|ui|file))$/;
const HOOKS: Loads = {
  kind: 'loads',
  role: 'plugin',
  how: 'either',
  takes: ['mochaHooks', 'mochaGlobalSetup', 'mochaGlobalTeardown'],
};
const CONFIGS = ['cjs', 'js', 'yaml', 'yml', 'jsonc', 'json'].map((ending) => `.mocharc.${ending}`);

/** A settings file with the keys that lead to Mocha's part of it. */
interface Source {
  file: string;
  keys: string[];
  settings: Setting;
}

function sourcesOf(tools: FileFinder, pkg: Package, args?: Arguments): Source[] {
  const given = args && valuesOf(args, /^--config$/).map(({ text }) => text);
  const config = (given?.length ? given : CONFIGS)
    .map((name) => inFolder(pkg.folder, name))
    .find((it) => tools.files.has(it));
  const places = [...(config ? [{ file: config, keys: [] }] : []), { file: pkg.path, keys: ['mocha'] }];
  return places.flatMap(({ file, keys }) => {
    const settings = tools.settingsOf(file)?.get(...keys);
    return settings ? { file, keys, settings } : [];
  });
}

/** Before version 8, `test/mocha.opts` holds more arguments. */
function storedArguments({ command, args, context, is }: Run): Arguments {
  const file = inFolder(command.bases[0], valuesOf(args, /^--opts$/)[0]?.text ?? 'test/mocha.opts');
  const text = context.tools.files.has(file) && !is('>=8') ? context.tools.files.textOf(file) : '';
  return parseArguments(
    wordsIn(
      wholeFile(
        file,
        text.replace(/^#.*|\s/gm, (it) => ' '.repeat(it.length)),
      ),
    ),
    { valued: OPTIONS },
  );
}

function select(run: Run): Selection {
  const { command, context, is } = run;
  const { by, bases } = command;
  const stored = storedArguments(run);
  const args = { options: [...run.args.options, ...stored.options], operands: [] };
  const sources = sourcesOf(context.tools, command.pkg, args);
  const setting = (...keys: string[]): Setting[] =>
    sources.flatMap(({ settings }) => keys.flatMap((key) => settings.get(key)?.items ?? []));
  referAll(valuesOf(stored, LOADING), LOADED, command, context);
  referAll(valuesOf(stored, /^(-r|--require)$/), HOOKS, command, context);
  referAll(
    valuesOf(args, /^--config$/),
    { kind: 'loads', role: 'config', how: 'commonjs', takes: 'value' },
    command,
    context,
  );
  for (const [usage, settings] of [
    [HOOKS, setting('require')],
    [LOADED, setting('file', 'reporter', 'ui')],
  ] as const)
    for (const it of settings) if (/[./]/.test(it.text ?? '')) context.refer(it, { by, bases, usage });
  const given = [...valuesOf(args, /^--extension$/), ...setting('extension')].flatMap(
    ({ text }) => text?.split(',') ?? [],
  );
  const extensions = given.length > 0 ? given : is('>=8') ? ['js', 'cjs', 'mjs'] : ['js'];
  const isRecursive = hasOption(args, /^--recursive$/) || setting('recursive').some(({ scalar }) => scalar === true);
  const inside = `${isRecursive ? '**/' : ''}*.@(${extensions.map((it) => it.replace(/^\./, '')).join('|')})`;
  return {
    specs: [
      ...run.specs,
      ...stored.operands.map(({ value }) => named(value)),
      ...namedIn(args, /^--spec$/),
      ...setting('spec'),
    ],
    defaults: [`test/${inside}`, 'test.js'],
    inFolder: inside,
    ignored: [...namedIn(args, /^--(ignore|exclude)$/), ...setting('ignore', 'exclude')],
  };
}

/** Mocha passes `loader` on to Node. */
function useLoader({ tools, plan, set }: FilesContext): void {
  for (const pkg of tools.packages.all.filter((it) => needsLoader(plan, it))) {
    for (const { file, keys, settings } of sourcesOf(tools, pkg)) {
      const required = settings.get('require')?.texts ?? [];
      const hook = required.find(isHook);
      if (!hook || !set(file, [...keys, 'loader'], loaderFor(hook.endsWith('transpile-only')), { after: ['require'] }))
        continue;
      set(file, [...keys, 'require', ...(required.length > 1 ? [required.indexOf(hook)] : [])], undefined);
    }
  }
}

export const mocha: Integration = {
  name: 'Mocha',
  source: 'https://mochajs.org/#configuring-mocha-nodejs',
  summary: 'Its tests and set-up files, from its arguments, `.mocharc`, `package.json` and `mocha.opts`.',
  configs: [{ name: /^\.mocharc\.js$/, package: 'mocha', findsCjs: true }],
  programs: [
    testRunner({
      names: ['mocha', 'ts-mocha'],
      package: 'mocha',
      valued: OPTIONS,
      loading: LOADING,
      preloads: HOOKS,
      awaits: '>=9',
      takes: 'value',
      select,
    }),
  ],
  editFiles: { 'package-json': useLoader },
};
