// Turns Ctrl-C and the like into an abort, so that a half-written change set can be rolled back.
import { setImmediate } from 'node:timers/promises';
import { EsmshiftError } from '../model/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** While `action` runs, a signal aborts it instead of ending the process, so that it can clean up. */
export async function withSignalsCaught<T>(action: (interrupt: AbortSignal) => T | Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (signal: NodeJS.Signals): void => controller.abort(new EsmshiftError(`Interrupted by ${signal}.`));
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    return await action(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abort);
  }
}

export async function throwIfInterrupted(interrupt: AbortSignal): Promise<void> {
  // Signals arrive in the event loop's poll phase. Only between two immediates is there sure to be one.
  await setImmediate();
  await setImmediate();
  interrupt.throwIfAborted();
}
