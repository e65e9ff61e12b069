import { transformList } from '../../../transforms/list.js';

/** `esmshift list`: prints each transform's id and summary. */
export function list(): number {
  const width = Math.max(...transformList.map(({ id }) => id.length));
  for (const { id, summary, optional } of transformList) {
    process.stdout.write(`${id.padEnd(width)}  ${summary}${optional ? ' (only when asked for)' : ''}\n`);
  }
  return 0;
}
