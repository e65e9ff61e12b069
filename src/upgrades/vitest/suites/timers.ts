// Translates `jest.useFakeTimers(…)`. Vitest has other options and defaults, and silently ignores Jest's.
import type * as t from '@babel/types';
import { endOf, keyName, statementSpan } from '../../../analyze/syntax/nodes.js';
import { removalOf } from '../../../integrations/mocks/changes.js';
import { replace } from '../../../text/edits.js';
import { quoted } from '../../../text/style.js';
import type { Step, TestFile } from './file.js';

const TIMERS = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate'];
const CLOCKS = ['Date', 'performance', 'hrtime'];
const RENAMED: Record<string, string> = { now: 'now', timerLimit: 'loopLimit' };

/**
 * Vitest's options as code, or `''` where its defaults will do. `given` is the code of each of Jest's options.
 * `runsTicks`: the file calls `runAllTicks`, which needs a fake `nextTick`.
 */
export function timerOptions(
  given: ReadonlyMap<string, string>,
  runsTicks: boolean,
  quote: TestFile['style']['quote'],
): string {
  const [excepted = '', advance = 'false'] = [given.get('doNotFake'), given.get('advanceTimers')];
  const byDefault = [...TIMERS, ...CLOCKS];
  const faked = [
    ...(given.get('legacyFakeTimers') === 'true' ? TIMERS : byDefault),
    ...(runsTicks ? ['nextTick'] : []),
  ].filter((name) => !new RegExp(`['"]${name}['"]`).test(excepted));
  const entries = [
    ...[...given].flatMap(([key, code]) =>
      RENAMED[key] ? (code === RENAMED[key] ? code : `${RENAMED[key]}: ${code}`) : [],
    ),
    ...(advance === 'false' ? [] : ['shouldAdvanceTime: true']),
    ...(/^(true|false)$/.test(advance) ? [] : [`advanceTimeDelta: ${advance}`]),
    ...(faked.join() === byDefault.join() ? [] : [`toFake: [${faked.map((it) => quoted(it, { quote })).join(', ')}]`]),
  ];
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '';
}

function optionsIn(file: TestFile, argument: t.Node | undefined): Map<string, string> | undefined {
  if (!argument || argument.type === 'StringLiteral')
    return new Map([['legacyFakeTimers', String(argument?.value === 'legacy')]]);
  if (argument.type !== 'ObjectExpression') return undefined;
  return new Map(
    argument.properties.flatMap((it) =>
      it.type === 'ObjectProperty' ? [[keyName(it.key, it.computed) ?? '', file.codeOf(it.value)]] : [],
    ),
  );
}

export const translateTimers: Step = (file) => {
  const fakings = file.viCalls('useFakeTimers');
  const runsTicks = file.viCalls('runAllTicks').length > 0;
  // Without fake timers, `jest.advanceTimersByTime()` does nothing, while Vitest's throws. Such calls are removed.
  const idle =
    fakings.length > 0 || file.around.always.fakesTimers
      ? []
      : file.viCalls('advanceTimers\\w+|run(All|OnlyPending)(Timers|Ticks)\\w*');
  return [
    ...fakings.flatMap((call) => {
      const given = optionsIn(file, call.arguments[0]);
      return given
        ? replace(
            { start: endOf(call.callee), end: endOf(call) },
            `(${timerOptions(given, runsTicks, file.style.quote)})`,
          )
        : [];
    }),
    ...idle.flatMap((call) => {
      const statement = file.statementOf(call);
      return statement ? removalOf(file, statementSpan(statement, file.text)) : [];
    }),
  ];
};
