// Finds Cucumber's config and step definitions.
import type { Setting } from '../../../formats/settings/setting.js';
import { wordsIn } from '../../../formats/shell.js';
import { inFolder } from '../../../support/paths.js';
import { named, parseArguments, valuesOf } from '../../commands/arguments.js';
import { valued } from '../../commands/programs.js';
import { namedIn, type Run, type Selection, testRunner } from '../../test-runner.js';
import type { Integration, Named } from '../../types.js';

const CONFIGS = ['js', 'cjs', 'mjs', 'json', 'yaml', 'yml'].map((ending) => `cucumber.${ending}`);
const OPTIONS = valued(
  '-[rcfipnt]',
  '--(require(-module)?|import|config|format(-options)?|profile|name|tags|parallel|retry|order|world-parameters|loader)',
);

/** A profile is an object, `{ require: ['steps/*.js'] }`, or a string of arguments, `'--require steps/*.js'`. */
function valuesIn(profile: Setting, option: RegExp, keys: string[]): Named[] {
  if (!profile.snippet) return keys.flatMap((key) => profile.get(key)?.items ?? []);
  return namedIn(parseArguments(wordsIn(profile.snippet), { valued: OPTIONS }), option);
}

function select({ command: { by, bases }, args, context, is }: Run): Selection {
  const { tools, claim, refer } = context;
  const [given] = valuesOf(args, /^(-c|--config)$/);
  const file = (given ? [given.text] : CONFIGS)
    .map((name) => inFolder(bases[0], name))
    .find((it) => tools.files.has(it));
  if (given) refer(named(given), { by, bases });
  // Each export of an ES module is one profile. Before version 8 only `cucumber.js` is found, and is required.
  if (file)
    claim(by, [file], {
      kind: 'loads',
      role: 'config',
      how: is('>=8') ? 'import' : 'require',
      takes: is('>=8') ? 'members' : 'value',
    });
  if (file && !is('>=8')) claim(by, [file], { kind: 'names', needs: 'forwarder' });
  const profiles = [...((file && tools.settingsOf(file)?.entries.values()) || [])];
  const all = (option: RegExp, ...keys: string[]): Named[] => [
    ...namedIn(args, option),
    ...profiles.flatMap((it) => valuesIn(it, option, keys)),
  ];
  const steps = `**/*.${is('>=8') ? '{js,cjs,mjs}' : 'js'}`;
  return {
    specs: all(/^(-[ri]|--require|--import)$/, 'require', 'import'),
    defaults: [`features/${steps}`],
    inFolder: steps,
    preloads: all(/^--require-module$/, 'requireModule'),
  };
}

export const cucumber: Integration = {
  name: 'Cucumber',
  source: 'https://github.com/cucumber/cucumber-js/blob/main/docs/configuration.md',
  versions: 'any; ES config from 8',
  summary:
    'Converts the step definitions that the command or a profile names. From version 8, each profile in `cucumber.js` becomes an export. Before that, the file keeps its name and its value.',
  programs: [
    testRunner({ names: ['cucumber-js', 'cucumber'], package: '@cucumber/cucumber', valued: OPTIONS, select }),
  ],
};
