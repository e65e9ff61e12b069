// Finds tap's tests and mocks, and edits its commands so that they run and measure ES modules.
import type { Setting } from '../../../formats/settings/setting.js';
import type { Package } from '../../../model/package.js';
import { inFolder } from '../../../support/paths.js';
import { type Arguments, hasOption, parseArguments } from '../../commands/arguments.js';
import { insertAfter, removeOption, replaceWords } from '../../commands/edits.js';
import { valued } from '../../commands/programs.js';
import { losesCoverage, reportCoverage } from '../../coverage.js';
import { becomesNative, modulesOf } from '../../members.js';
import { testRunner } from '../../test-runner.js';
import type { Command, Integration, TextContext, Toolbox } from '../../types.js';

const VALUED = valued(
  '-[Rtjgo]',
  '--(reporter|timeout|jobs|grep|output-file|coverage-report|before|after|node-arg|test-arg|lines|branches|functions|statements)',
);

const testsOf = (ending: string): string[] => [
  `**/{test,tests,__tests__}/**/*.${ending}`,
  `**/?(*.)@(test|spec).${ending}`,
];

const settingsFor = (tools: Toolbox, pkg: Package): Setting | undefined =>
  tools.settingsOf(inFolder(pkg.folder, '.taprc')) ?? tools.settingsOf(pkg.path)?.get('tap');

const METRICS = ['lines', 'statements', 'branches', 'functions'];
/** The options that make tap fail on low coverage. */
const GATE_OPTION = /^--(100|(no-)?check-coverage|lines|statements|branches|functions)$/;

/**
 * c8's flags for the thresholds that tap enforced: 100% by default from version 15, and before that only when asked.
 */
function gateFor({ options }: Arguments, settings: Setting | undefined, isOnByDefault: boolean): string[] {
  const given = (name: string): unknown => {
    const option = options.findLast((it) => it.name === `--${name}` || it.name === `--no-${name}`);
    return option ? (option.value?.text ?? option.name === `--${name}`) : settings?.get(name)?.scalar;
  };
  const isFull = given('100') === true;
  const hasThreshold = METRICS.some((it) => given(it) !== undefined);
  if (!(given('check-coverage') ?? (isOnByDefault || isFull || hasThreshold))) return [];
  const least = METRICS.map((it) => Number(given(it) ?? (isOnByDefault || isFull ? 100 : 0)));
  return least.every((it) => it === 100)
    ? ['--100']
    : ['--check-coverage', ...METRICS.map((it, index) => `--${it} ${least[index]}`)];
}

/**
 * tap 13 to 16 measure coverage by default, with nyc, which counts nothing in an ES module. So `tap` becomes
 * `c8 --100 tap --no-coverage`, with the thresholds that it had.
 */
function keepCoverage(command: Command, context: TextContext): void {
  const { pkg, args, programWord, launcher } = command;
  const { installed } = context.tools;
  const settings = settingsFor(context.tools, pkg);
  const isOff =
    launcher?.program === 'c8' ||
    settings?.get('coverage')?.scalar === false ||
    args.some(({ text }) => /^--(no-cov(erage)?|watch)$/.test(text));
  if (
    isOff ||
    !installed.versionOf('tap', pkg) ||
    !installed.satisfies('tap', '>=13 <17', pkg) ||
    !losesCoverage(context, pkg)
  )
    return;
  if (!installed.isDeclared('c8', pkg)) return reportCoverage(context, pkg);
  const parsed = parseArguments(args, { valued: VALUED });
  const gate = gateFor(parsed, settings, installed.satisfies('tap', '>=15', pkg));
  context.edit(
    replaceWords(programWord, programWord, ['c8', ...gate, programWord.text, '--no-coverage'].join(' ')),
    ...parsed.options.filter(({ name }) => GATE_OPTION.test(name)).map(removeOption),
  );
}

/** `t.mock('./a', stubs)` is called on a test's parameter, and the paths of its stubs start at the test file. */
const MOCKING = { root: { package: 'tap' }, onAnyObject: true, stubs: 'caller' } as const;

export const tap: Integration = {
  name: 'tap',
  source: 'https://node-tap.org/cli/',
  versions: 'any; `t.mockImport` from 18',
  summary:
    'Converts the tests, which tap starts one by one. `t.mock` and `t.mockRequire` become `t.mockImport` from tap 18, and before that esmock, if it is installed. tap 12.1 to 14 get `--no-esm`, and 13 to 16 measure coverage with c8, if that is installed.',
  leftToUser: 'Before tap 18, run `--upgrade`. It installs c8 and esmock, or raises tap, where that is needed.',
  loaderApis: [
    { ...MOCKING, methods: /^mock$/, mockKind: 'reload', deepWith: /^/, readsCaller: true },
    { ...MOCKING, methods: /^mockRequire$/, mockKind: 'reload', deepWith: /^/ },
    { ...MOCKING, methods: /^mockImport$/, mockKind: 'reimport' },
  ],
  // `tap.test(…)` fails with a namespace as its `this`, so `require('tap')` becomes a default import.
  libraries: [[/^tap$/, { isItsDefault: true }]],
  programs: [
    testRunner({
      names: ['tap'],
      package: 'tap',
      valued: VALUED,
      loading: /^--(before|after)$/,
      awaits: true,
      isolates: true,
      select({ specs, args, is, command: { pkg }, context: { tools } }) {
        const settings = settingsFor(tools, pkg);
        const ending = is('>=15') ? '{js,cjs,mjs,ts,jsx,tsx}' : '{js,mjs,ts}';
        // tap compiles TypeScript through ts-node's require hook: by default before 15, and with `--ts` before 18.
        const usesTsNode =
          !is('>=18') && (hasOption(args, /^--ts$/) || (settings?.get('ts')?.scalar ?? !is('>=15')) === true);
        return {
          preloads: usesTsNode ? [{ text: 'ts-node/register' }] : [],
          specs: specs.length > 0 ? specs : (settings?.get('files')?.items ?? []),
          defaults: testsOf(ending),
          inFolder: `**/*.${ending}`,
        };
      },
    }),
  ],
  withTransforms(context) {
    const { tools, plan, edit } = context;
    for (const command of tools.commandsOf('tap')) keepCoverage(command, context);
    // These versions start each test with the old `esm` loader, which cannot parse today's modules.
    for (const { pkg, programWord, args } of tools.commandsOf('tap')) {
      const hasLoader =
        tools.installed.versionOf('tap', pkg) !== undefined && tools.installed.satisfies('tap', '>=12.1 <15', pkg);
      if (hasLoader && !args.some(({ text }) => text === '--no-esm') && modulesOf(plan, pkg).some(becomesNative))
        edit(insertAfter(programWord, '--no-esm'));
    }
  },
};
