// The edits of `.swcrc`, which swc's own command and Nest's builder both read.
import type { Module } from '../../model/plan.js';
import { syntaxOf } from '../syntax-used.js';
import type { FilesContext } from '../types.js';

/**
 * Makes swc emit ES modules. `mustSay` writes the setting even where there was none, since Nest defaults to CommonJS.
 */
export function keepSwcModules({ tools, set, draft }: FilesContext, file: string, mustSay: boolean): void {
  const settings = tools.settingsOf(file);
  if (!settings && mustSay) draft.write(file, `${JSON.stringify({ module: { type: 'es6' } }, null, 2)}\n`);
  if (!settings || !(mustSay || settings.get('module', 'type'))) return;
  set(file, ['module', 'type'], 'es6');
}

/** swc drops `with { type: 'json' }` from an import unless `keepImportAttributes` is set. */
export function keepSwcAttributes({ set, draft }: FilesContext, file: string, modules: Module[]): void {
  if (!modules.some((it) => syntaxOf(it, draft.textOf(it.path)).hasImportAttributes)) return;
  if (draft.read(file) === undefined) draft.write(file, '{\n}\n');
  set(file, ['jsc', 'experimental', 'keepImportAttributes'], true);
}
