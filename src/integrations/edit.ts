import { editSettings } from '../formats/settings/index.js';
import type { Draft, FileEdit } from '../model/changes.js';
import { groupBy } from '../support/collections.js';
import { programsOf } from './commands/find.js';
import { followReferences, followPathReferences } from './names/follow.js';
import type { Reference } from './names/refer.js';
import type { EditContext, FilesContext, Integration, TextContext } from './types.js';

/** The edits of commands, and of all that names a renamed file, by the file that they are in. */
export function editText(
  base: EditContext,
  references: readonly Reference[],
  integrations: readonly Integration[],
): Map<string, FileEdit[]> {
  const edits = new Map<string, FileEdit>();
  const edit = (...more: FileEdit[]): void => {
    for (const it of more) edits.set(`${it.file}\0${it.start}\0${it.end}\0${it.text}`, it);
  };
  const context: TextContext = { ...base, edit };
  const { plan, project, tools } = base;
  for (const it of followReferences(references, plan)) edit(it);
  for (const it of followPathReferences(plan, (path) => project.files.textOf(path))) edit(it);
  const programs = programsOf(integrations);
  for (const command of tools.commands) programs.get(command.program)?.[0].edit?.(command, context);
  for (const integration of integrations) integration.withTransforms?.(context);
  return groupBy(edits.values(), ({ file }) => file);
}

/** In place of a transform's id: after them all. */
export const LAST = 'last';

/** Lets each integration edit its files after one transform. */
export function editFiles(
  id: string,
  base: EditContext & { draft: Draft; selected: ReadonlySet<string> },
  integrations: readonly Integration[],
): void {
  const { draft } = base;
  const set: FilesContext['set'] = (file, keys, value, placement) => {
    const text = editSettings(file, draft.read(file) ?? '', keys, value, placement, base.style.braceSpacing);
    if (text !== undefined) draft.write(file, text);
    return text !== undefined;
  };
  for (const { afterTransform, afterAllEdits } of integrations)
    for (const [step, edit] of Object.entries({ ...afterTransform, [LAST]: afterAllEdits }))
      if (step === id) edit?.({ ...base, set });
}
