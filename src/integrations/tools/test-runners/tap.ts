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
const GATE_OPTION = /^--(100|(no-)?check-coverage|lines|statements|branches|functions)$/;

/** c8's flags for the coverage that tap demanded: 100% by default from version 15, and before that only when asked. */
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

/** From version 13 to 16 it measures coverage by default, with nyc. */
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

const MOCKING = { root: { package: 'tap' }, onAnyObject: true, stubs: 'caller' } as const;

export const tap: Integration = {
  name: 'tap',
  source: 'https://node-tap.org/cli/',
  summary:
    'Its tests, which it starts one by one. `t.mockRequire` becomes `t.mockImport`, and `t.mock` of tap 16 esmock if that is installed.',
  loaderApis: [
    { ...MOCKING, methods: /^mock$/, mockKind: 'reload', deepWith: /^/, readsCaller: true },
    { ...MOCKING, methods: /^mockRequire$/, mockKind: 'reload', deepWith: /^/ },
    { ...MOCKING, methods: /^mockImport$/, mockKind: 'reimport' },
  ],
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
