// The edits of `.swcrc`, which swc's own command and Nest's builder both read.
import type { Module } from '../../model/plan.js';
import type { FilesContext } from '../types.js';

/** Makes swc leave ES syntax alone. `mustSay` is for a caller whose own default is CommonJS. */
export function keepSwcModules({ tools, set, draft }: FilesContext, file: string, mustSay: boolean): void {
  const settings = tools.settingsOf(file);
  if (!settings && mustSay) draft.write(file, `${JSON.stringify({ module: { type: 'es6' } }, null, 2)}\n`);
  if (!settings || !(mustSay || settings.get('module', 'type'))) return;
  set(file, ['module', 'type'], 'es6');
}

/** swc drops `with { type: 'json' }` unless it is told otherwise. */
export function keepSwcAttributes({ set, draft }: FilesContext, file: string, modules: Module[]): void {
  if (!modules.some(({ path }) => /\bwith:? \{ ?type: /.test(draft.textOf(path)))) return;
  if (draft.read(file) === undefined) draft.write(file, '{\n}\n');
  set(file, ['jsc', 'experimental', 'keepImportAttributes'], true);
}
