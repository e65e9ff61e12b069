import { assertNoInterruptedRun } from '../../apply/index.js';
import { fixOutput } from '../../fix-output/index.js';
import { toMigrateOptions, type Invocation } from '../invocation.js';
import { present } from '../present.js';

/** `esmshift fix-output <dir>`: makes a compiler's ES output loadable by Node. */
export async function fixOutputCommand(invocation: Invocation): Promise<number> {
  const { cwd, ext, dryRun } = toMigrateOptions(invocation, []);
  assertNoInterruptedRun(invocation.cwd);
  return present(invocation, () => fixOutput(invocation.operands[0]!, { cwd, ext, dryRun }));
}
