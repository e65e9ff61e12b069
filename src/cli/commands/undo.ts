import { undo } from '../../apply/index.js';
import { plural, printable } from '../../report/words.js';
import { rootWithJournal } from '../../runner/place.js';
import type { Invocation } from '../invocation.js';

export async function undoCommand({ cwd, flags }: Invocation): Promise<number> {
  const { restored } = await undo(rootWithJournal(cwd), { force: Boolean(flags.force) });
  const lines = restored.map((path) => `  restored ${printable(path)}\n`);
  process.stdout.write(`${lines.join('')}${plural(restored.length, 'file')} restored.\n`);
  return 0;
}
