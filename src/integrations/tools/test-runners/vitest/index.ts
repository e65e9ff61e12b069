// Vitest's integration: which tests it runs, and the hooks that keep their mocks working.
import type { Setting } from '../../../../formats/settings/setting.js';
import { ONLY_NAMES } from '../../../../model/graph.js';
import { matching } from '../../../../project/globs.js';
import { inFolder } from '../../../../support/paths.js';
import { valuesOf } from '../../../commands/arguments.js';
import { valued } from '../../../commands/programs.js';
import { type Run, type Selection, testRunner } from '../../../test-runner.js';
import type { Integration } from '../../../types.js';
import { giveMocksDefaults } from './mocks.js';
import { translateMovedMocks } from './moved-mocks.js';
import { NAMES_A_MODULE, planMovedSuites } from './moved-suites.js';
import { TESTS, LOADING, aliasesOf, claimProjects } from './settings.js';

const CONFIGS = ['vitest', 'vite'].flatMap((name) =>
  ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((ending) => `${name}.config.${ending}`),
);

/** The tests come from the config alone: the `user` of `vitest run user` only filters them. */
function select({ command: { bases }, args, context: { tools, project } }: Run): Selection {
  const given = valuesOf(args, /^(-c|--config)$/).map(({ text }) => text);
  const file = (given.length > 0 ? given : CONFIGS)
    .map((name) => inFolder(bases[0], name))
    .find((it) => tools.files.has(it));
  const settings = file === undefined ? undefined : tools.settingsOf(file)?.get('test');
  const projects = (settings?.get('projects') ?? settings?.get('workspace'))?.items ?? [];
  const parts = [settings, ...projects.map((it) => it.get('test'))];
  const items = (key: string): Setting[] => parts.flatMap((it) => it?.get(key)?.items ?? []);
  return {
    specs: items('include'),
    // `dist/**` leaves out the built tests, and not their sources.
    ignored: items('exclude').filter(
      ({ text }) => !text || matching(project.outputs.all(), inFolder(bases[0], text)).length === 0,
    ),
    defaults: [TESTS],
    inFolder: TESTS,
    preloads: [...items('setupFiles'), ...items('globalSetup')],
  };
}

export const vitest: Integration = {
  name: 'Vitest',
  source: 'https://vitest.dev/config/#include',
  summary:
    "Converts the tests and set-up files that the config names. Where code now imports a package's default, its `vi.mock` factory gets a `default`. A test goes on requiring your files if one of them is required elsewhere, since an import would give it a second copy.",
  leftToUser: 'Where a factory returns no object literal, add its `default` yourself.',
  configs: [{ name: /^vitest\.(config|workspace)\.[jt]s$/, package: 'vitest', imports: true, findsCjs: true }],
  programs: [
    {
      ...testRunner({
        names: ['vitest'],
        package: 'vitest',
        valued: valued('-[ct]', '--(config|root|dir|reporter|project)'),
        loading: /^(-c|--config)$/,
        awaits: true,
        loadsTests: LOADING,
        preloads: { kind: 'loads', role: 'plugin', how: 'import', takes: 'names' },
        select,
      }),
      runsSources: true,
    },
  ],
  loaderApis: [
    { root: { name: 'vi' }, tool: 'Vitest', methods: NAMES_A_MODULE, mockKind: 'mock', takesImportPath: true },
  ],
  aliases: aliasesOf,
  beforeSurvey: claimProjects,
  afterSurvey: planMovedSuites,
  afterTransform: {
    'package-json'(context) {
      translateMovedMocks(context);
      giveMocksDefaults(context);
    },
  },
  duringSurvey({ modules, amend }) {
    // `require('vitest')` only throws, so every import of it already gets the ES build. And `vi.mock` works on an ES
    // module as it is, which `waiting` tells the planner.
    for (const { edges } of modules.values())
      for (const edge of edges)
        if (edge.load.kind === 'import' && /^vitest(\/|$)/.test(edge.load.specifier ?? ''))
          amend(edge, { provided: { view: ONLY_NAMES } });
        else if (edge.load.mocker?.tool === 'Vitest') amend(edge, { waiting: { edits: [] } });
  },
};
