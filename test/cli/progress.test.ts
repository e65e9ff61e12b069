import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { withProgress } from '../../src/cli/progress.js';
import { wantsColor } from '../../src/cli/terminal.js';

beforeEach(() => void vi.useFakeTimers().stubEnv('TERM', 'xterm'));
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

async function drawn(isTTY, milliseconds) {
  const writes = [];
  const work = async (onProgress) => {
    onProgress?.({ step: 'Analyzing', done: 1, total: 2 });
    vi.advanceTimersByTime(milliseconds);
  };
  await withProgress(work, { isTTY, write: (text) => writes.push(text) });
  return writes;
}

test('a long run on a terminal shows a bar, and clears it', async () => {
  expect(await drawn(true, 2000)).toEqual([expect.stringContaining('█░░░░░░░░░░░░ 1/2 Analyzing'), '\r\u001b[K']);
});

test('a short run or a pipe shows none', async () => {
  expect([await drawn(true, 300), await drawn(false, 2000)]).toEqual([[], []]);
});

test('colour needs a terminal, and NO_COLOR turns it off', () => {
  vi.stubEnv('FORCE_COLOR', undefined).stubEnv('NO_COLOR', undefined);
  expect([wantsColor({ isTTY: true }), wantsColor({})]).toEqual([true, false]);
  vi.stubEnv('NO_COLOR', '1');
  expect(wantsColor({ isTTY: true })).toBe(false);
});
