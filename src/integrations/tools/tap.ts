import type { Setting } from '../../formats/settings/setting.js';
import type { Package } from '../../model/package.js';
import { inFolder } from '../../support/paths.js';
import { hasOption } from '../commands/arguments.js';
import { insertAfter, replaceWords } from '../commands/edits.js';
import { valued } from '../commands/readers.js';
import { becomesNative, modulesOf } from '../members.js';
import { testRunner } from '../test-runner.js';
import type { Command, Integration, TextContext, Toolbox } from '../types.js';
import { losesCoverage, reportCoverage } from './nyc.js';

const testsOf = (ending: string): string[] => [
  `**/{test,tests,__tests__}/**/*.${ending}`,
  `**/?(*.)@(test|spec).${ending}`,
];

const settingsFor = (tools: Toolbox, pkg: Package): Setting | undefined =>
  tools.settingsOf(inFolder(pkg.folder, '.taprc')) ?? tools.settingsOf(pkg.path)?.get('tap');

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
  context.edit(replaceWords(programWord, programWord, `c8 ${programWord.text} --no-coverage`));
}

const MOCKING = { root: { package: 'tap' }, onAnyObject: true, stubs: 'caller' } as const;

export const tap: Integration = {
  name: 'tap',
  source: 'https://node-tap.org/cli/',
  summary:
    'Its tests, which it starts one by one. `t.mockRequire` becomes `t.mockImport`, and `t.mock` of tap 16 esmock if that is installed.',
  loaderApis: [
    { ...MOCKING, methods: /^mock$/, grip: 'reload', deepWith: /^/, readsCaller: true },
    { ...MOCKING, methods: /^mockRequire$/, grip: 'reload', deepWith: /^/ },
    { ...MOCKING, methods: /^mockImport$/, grip: 'reimport' },
  ],
  libraries: [[/^tap$/, { isItsDefault: true }]],
  programs: [
    testRunner({
      names: ['tap'],
      package: 'tap',
      valued: valued(
        '-[Rtjgo]',
        '--(reporter|timeout|jobs|grep|output-file|coverage-report|before|after|node-arg|test-arg|lines|branches|functions|statements)',
      ),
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
  editText(context) {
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
