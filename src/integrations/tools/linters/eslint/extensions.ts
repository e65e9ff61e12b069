import { posix } from 'node:path';
import { editTo } from '../../../../formats/snippet.js';
import { isRenamed } from '../../../../model/plan.js';
import { inFolder, isUnder } from '../../../../support/paths.js';
import { valuesOf } from '../../../commands/arguments.js';
import { modulesOf } from '../../../members.js';
import type { Command, TextContext } from '../../../types.js';
import { lintArguments } from '../../../settings/eslint.js';

/**
 * `eslint --ext .js` would skip a file that is now `.cjs`, so that extension is added. `.cts` is not, since many shared
 * configs have no parser for it.
 */
export function addExtensions(command: Command, { plan, edit }: TextContext): void {
  const args = lintArguments(command);
  const values = valuesOf(args, /^--ext$/);
  const last = values.at(-1);
  if (!last) return;
  const listed = values.flatMap(({ text }) => text.split(',').map((it) => it.replace(/^\.?/, '.')));
  const folders = args.operands.map(({ text }) => inFolder(command.bases[0], text));
  const inside = modulesOf(plan, command.pkg).filter(
    ({ path }) => folders.some((folder) => isUnder(folder, path)) && !/(^|\/)\./.test(path),
  );
  // Files that had such a name before were left out on purpose.
  const known = new Set([...listed, ...inside.map(({ path }) => posix.extname(path))]);
  const added = inside
    .filter((it) => isRenamed(it) && listed.includes(posix.extname(it.path)) && !it.typed)
    .map(({ newPath }) => posix.extname(newPath))
    .filter((it) => !known.has(it));
  if (added.length > 0) edit(editTo(last, [last.text, ...new Set(added)].join(',')));
}
