// `esmshift migrate`, and `esmshift run` with built-in transforms or a user's own jscodeshift one.
import path from 'node:path';
import { EsmshiftError } from '../../model/errors.js';
import type { MigrateOptions } from '../../model/options.js';
import { printable } from '../../report/words.js';
import { splitList } from '../flag-values.js';
import { type Invocation, isTransformPath, toMigrateOptions } from '../invocation.js';
import { present } from '../present.js';
import { CLEAR_LINE } from '../progress.js';

export function migrate(invocation: Invocation): Promise<number> {
  if (!invocation.flags.last) return runBuiltIn(invocation, toMigrateOptions(invocation, invocation.operands));
  return present(invocation, async () => {
    const [{ lastOutcome }, { rootWithJournal }] = await Promise.all([
      import('../../runner/last-report.js'),
      import('../../runner/place.js'),
    ]);
    return lastOutcome(rootWithJournal(invocation.cwd));
  });
}

export async function run(invocation: Invocation): Promise<number> {
  const [transform = '', ...paths] = invocation.operands;
  const options = toMigrateOptions(invocation, paths);
  if (isTransformPath(transform)) return runCustom(invocation, path.resolve(invocation.cwd, transform), options);
  const only = splitList(transform);
  if (only.length === 0) throw new EsmshiftError('Name a transform. "esmshift list" shows them.');
  // A transform that is asked for by name runs even if the configuration skips it.
  return runBuiltIn(invocation, { ...options, only, skip: [] });
}

const runBuiltIn = (invocation: Invocation, options: MigrateOptions): Promise<number> =>
  present(invocation, async (onProgress) => {
    const { runMigration } = await import('../../runner/index.js');
    const announce = (text: string): void =>
      void (
        invocation.flags.quiet || process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${printable(text)}\n`)
      );
    return runMigration({ ...options, onProgress }, { announce });
  });

const runCustom = (invocation: Invocation, file: string, options: MigrateOptions): Promise<number> =>
  present(invocation, async (onProgress) => {
    const { runCustomTransform } = await import('../../jscodeshift/run-custom.js');
    return runCustomTransform(file, invocation.transformOptions, { ...options, onProgress });
  });
