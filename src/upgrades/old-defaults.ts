// Settings that keep a raised tool doing what the old one did.
import { insertAfter } from '../integrations/commands/edits.js';
import { PRETTIER_CONFIGS } from '../integrations/tools/linters/prettier.js';
import type { Package } from '../model/package.js';
import { isWithin } from '../project/node-version.js';
import { inFolder, isUnder } from '../support/paths.js';
import type { Editing } from './types.js';

/** The defaults that later majors changed, by the installed version. */
const PRETTIER_DEFAULTS: [range: string, defaults: Record<string, string>][] = [
  ['<2', { trailingComma: 'none', arrowParens: 'avoid', endOfLine: 'auto' }],
  ['2', { trailingComma: 'es5' }],
];

export function keepPrettierDefaults({ tools, set }: Editing, pkg: Package, version: string): void {
  const defaults = Object.entries(PRETTIER_DEFAULTS.find(([range]) => isWithin(version, range))?.[1] ?? {});
  const files = tools.filesNamed(PRETTIER_CONFIGS).filter((file) => isUnder(pkg.folder, file));
  const places: [string, string[]][] = files.length > 0 ? files.map((file) => [file, []]) : [[pkg.path, ['prettier']]];
  for (const [file, keys] of places) {
    const settings = tools.settingsOf(file)?.get(...keys);
    // A config that is a string, as `"prettier": "@acme/prettier-config"`, cannot take more settings.
    for (const [key, value] of settings?.text === undefined ? defaults : [])
      if (!settings?.get(key)) set(file, [...keys, key], value);
  }
}

/** Mocha 8 no longer reads `test/mocha.opts`. */
export function keepMochaOptions({ tools, draft, edit }: Editing, pkg: Package, version: string): void {
  const file = inFolder(pkg.folder, 'test/mocha.opts');
  if (!tools.files.has(file) || !isWithin(version, '<8')) return;
  const options = draft.textOf(file).replace(/^#.*/gm, '').trim().replace(/\s+/g, ' ');
  for (const command of tools.commandsOf('mocha'))
    if (command.pkg === pkg && options) edit(insertAfter(command.programWord, options));
  draft.remove(file);
}

/** standard 17 reads `envs`, `globals` and `plugins` alone. Earlier versions take those names too. */
export function keepStandardOptions({ tools, set }: Editing, pkg: Package): void {
  for (const tool of ['standard', 'semistandard'])
    for (const old of ['env', 'global', 'plugin']) {
      const settings = tools.settingsOf(pkg.path)?.get(tool);
      const value = settings?.get(`${old}s`) ? undefined : settings?.get(old);
      // `env` could also be an object, as in `{ "jest": true }`.
      const names =
        value &&
        (value.entries.size > 0
          ? [...value.entries].flatMap(([name, { scalar }]) => (scalar ? name : []))
          : value.texts);
      if (names && set(pkg.path, [tool, `${old}s`], names, { after: [old] })) set(pkg.path, [tool, old], undefined);
    }
}
