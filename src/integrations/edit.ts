// Runs the integrations' hooks that edit files.
import { editSettings } from '../formats/settings/index.js';
import type { Draft, FileEdit } from '../model/changes.js';
import { groupBy } from '../support/collections.js';
import { programsOf } from './commands/find.js';
import { followReferences, followPathReferences } from './names/follow.js';
import type { Reference } from './names/refer.js';
import type { EditContext, FilesContext, Integration, TextContext } from './types.js';

/**
 * Runs `Program.edit` and `withTransforms`, and updates each path that names a renamed file. Returns the edits by file,
 * in original offsets.
 */
export function editWithTransforms(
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

/** Given to `editFiles` in place of a transform's id, to run `afterAllEdits`. */
export const LAST = 'last';

/** Runs each integration's `afterTransform` hook for the transform `id`. */
export function editAfterTransform(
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
