import type { Setting } from '../../formats/settings/setting.js';
import { inFolder } from '../../support/paths.js';
import { valuesOf } from '../commands/arguments.js';
import { valued } from '../commands/readers.js';
import { type Run, type Selection, testRunner } from '../test-runner.js';
import type { Integration } from '../types.js';

const TESTS = '**/*.{test,spec}.?(c|m)[jt]s?(x)';
const CONFIGS = ['vitest', 'vite'].flatMap((name) =>
  ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((ending) => `${name}.config.${ending}`),
);

/** Its operands only narrow the files that it finds by itself. */
function select({ command: { bases }, args, context: { tools } }: Run): Selection {
  const given = valuesOf(args, /^(-c|--config)$/).map(({ text }) => text);
  const file = (given.length > 0 ? given : CONFIGS)
    .map((name) => inFolder(bases[0], name))
    .find((it) => tools.files.has(it));
  const settings = file === undefined ? undefined : tools.settingsOf(file)?.get('test');
  const items = (key: string): Setting[] => settings?.get(key)?.items ?? [];
  return {
    specs: items('include'),
    ignored: items('exclude'),
    defaults: [TESTS],
    inFolder: TESTS,
    preloads: [...items('setupFiles'), ...items('globalSetup')],
  };
}

export const vitest: Integration = {
  name: 'Vitest',
  source: 'https://vitest.dev/config/#include',
  summary: 'Its tests and set-up files, from its config.',
  configs: [{ name: /^vitest\.(config|workspace)\.[jt]s$/, package: 'vitest', imports: true, findsCjs: true }],
  programs: [
    {
      ...testRunner({
        names: ['vitest'],
        package: 'vitest',
        valued: valued('-[ct]', '--(config|root|dir|reporter|project)'),
        loading: /^(-c|--config)$/,
        awaits: true,
        preloads: { kind: 'loads', role: 'plugin', how: 'import', takes: 'names' },
        select,
      }),
      runsSources: true,
    },
  ],
};
