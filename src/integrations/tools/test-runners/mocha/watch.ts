// `mocha --watch` reloads through `require.cache`, which holds no ES module. With `--parallel`, each run has new
// workers.
import { claimsOn } from '../../../../model/queries.js';
import { insertAfter } from '../../../commands/edits.js';
import { becomesNative } from '../../../members.js';
import type { Command, TextContext } from '../../../types.js';

/** A `beforeEach(…)` outside any `describe` runs for all test files, but in parallel mode only for its own. */
const ROOT_HOOK = /^(before|after)(Each)?\(/m;

export function keepWatching({ args, by, pkg }: Command, { plan, tools, edit, report }: TextContext): void {
  const has = (option: RegExp): boolean => args.some(({ text }) => option.test(text));
  const watch = args.find(({ text }) => /^(-w|--watch)$/.test(text));
  const tests = [...plan.modules.values()].filter((it) =>
    claimsOn(it, 'loads').some((claim) => claim.by === by && claim.role === 'test'),
  );
  if (!watch || has(/^(-p|--parallel)$/) || !tests.some(becomesNative)) return;
  const canRunApart =
    tools.installed.satisfies('mocha', '>=8.2', pkg) &&
    !has(/^(-S|--(file|sort|delay))\b/) &&
    (tests.length === 1 || !tests.some(({ path }) => ROOT_HOOK.test(tools.files.textOf(path))));
  if (canRunApart) edit(insertAfter(watch, '--parallel'));
  else report({ code: 'watch-misses-edits', file: by.file, at: by.at });
}
