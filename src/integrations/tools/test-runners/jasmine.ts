// Finds Jasmine's config, specs and helpers.
import { inFolder, relativePath } from '../../../support/paths.js';
import { named, valuesOf, variableOf } from '../../commands/arguments.js';
import { valued } from '../../commands/programs.js';
import { type Run, type Selection, testRunner } from '../../test-runner.js';
import type { Integration } from '../../types.js';

const CONFIGS = ['mjs', 'json', 'js'].map((ending) => `spec/support/jasmine.${ending}`);

/** Files that the command names replace the config's `spec_files`, which start at its `spec_dir`. */
function select({ command, args, specs, context }: Run): Selection {
  const { tools, refer } = context;
  const { by, bases } = command;
  const [given] = [...valuesOf(args, /^--config$/), variableOf(command, 'JASMINE_CONFIG_PATH')];
  const file = (given ? [given.text] : CONFIGS)
    .map((name) => inFolder(bases[0], name))
    .find((it) => tools.files.has(it));
  const settings = file === undefined ? undefined : tools.settingsOf(file);
  if (file)
    refer(given ? named(given) : { text: relativePath(bases[0], file) }, {
      by,
      bases,
      usage: { kind: 'loads', role: 'config', how: 'import', takes: 'value' },
    });
  if (!settings || specs.length > 0)
    return { specs, defaults: ['spec/**/*.js'], inFolder: '**/*.js', preloads: settings?.get('requires')?.items };
  return {
    specs: ['spec_files', 'helpers'].flatMap((key) => settings.get(key)?.items ?? []),
    base: inFolder(bases[0], settings.get('spec_dir')?.text ?? ''),
    defaults: [],
    inFolder: '**/*.js',
    preloads: settings.get('requires')?.items,
  };
}

export const jasmine: Integration = {
  name: 'Jasmine',
  source: 'https://jasmine.github.io/setup/nodejs.html',
  versions: 'any; top-level `await` from 4',
  summary: 'Converts the specs and helpers that the command or the config names. Their paths follow a renamed file.',
  programs: [
    testRunner({
      names: ['jasmine', 'jasmine-node'],
      package: 'jasmine',
      valued: valued('--config'),
      awaits: '>=4',
      select,
    }),
  ],
};
