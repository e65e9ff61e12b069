import { undoRun } from '../../runner/undo.js';
import { plural, printable } from '../../report/words.js';
import { rootWithJournal } from '../../runner/place.js';
import type { Invocation } from '../invocation.js';

/** `esmshift undo`: restores the files that the last run changed, and names them. */
export async function undoCommand({ cwd, flags }: Invocation): Promise<number> {
  const { restored, installedWith } = await undoRun(rootWithJournal(cwd), { force: Boolean(flags.force) });
  const lines = restored.map((path) => `  restored ${printable(path)}\n`);
  process.stdout.write(`${lines.join('')}${plural(restored.length, 'file')} restored.\n`);
  if (installedWith) process.stdout.write(`\`${installedWith}\` has installed the old dependencies again.\n`);
  return 0;
}
