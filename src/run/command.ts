// Starts one command, collects its output, and stops it and its children on a timeout or an interrupt.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { EsmshiftError } from '../model/errors.js';
import { VERIFYING } from '../apply/apply.js';
import { ignoring } from '../apply/disk.js';
import { messageOf } from '../apply/failure.js';

export interface CommandRun {
  succeeded: boolean;
  /** Null if it was stopped. */
  exitCode: number | null;
  /** Both streams, without colours. */
  output: string;
  milliseconds: number;
}

export interface CommandLimits {
  interrupt: AbortSignal;
  timeoutMs?: number | undefined;
  /**
   * A line on stderr which says that the command may hang, as `Jest did not exit` does. It then gets `HANG_MS` to end.
   */
  hangsAfter?: RegExp | undefined;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

const MAX_OUTPUT_LENGTH = 8_000_000;
/**
 * How long a command gets between SIGTERM and SIGKILL, and how long its background processes may hold the pipes open.
 */
const GRACE_MS = 2000;
const HANG_MS = 30_000;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

/** Runs a string in a shell, or an array of arguments without one. On an interrupt, it waits for the end and throws. */
export async function runCommand(root: string, command: string | string[], limits: CommandLimits): Promise<CommandRun> {
  const { interrupt } = limits;
  interrupt.throwIfAborted();
  const started = performance.now();
  const env = { ...process.env, ...limits.env, [VERIFYING]: fs.realpathSync(root) };
  const [program = '', ...args] = [command].flat();
  const child = spawn(program, args, {
    cwd: limits.cwd ?? root,
    env,
    // On Windows, npm, pnpm and Yarn are batch files, which only a shell can start.
    shell: typeof command === 'string' || (process.platform === 'win32' && !path.isAbsolute(program)),
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: HAS_PROCESS_GROUPS,
  });
  const output = collectOutput(child);
  const timedOut = await supervise(child, limits);
  interrupt.throwIfAborted();
  const note = timedOut ? `\nStopped after ${Math.round((performance.now() - started) / 1000)} seconds.` : '';
  return {
    succeeded: child.exitCode === 0 && !timedOut,
    exitCode: child.exitCode,
    output: output() + note,
    milliseconds: performance.now() - started,
  };
}

function collectOutput(child: ChildProcess): () => string {
  let output = '';
  const append = (chunk: string): void => {
    output += chunk;
    if (output.length > 2 * MAX_OUTPUT_LENGTH) output = output.slice(-MAX_OUTPUT_LENGTH);
  };
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', append);
  return () => stripVTControlCharacters(output);
}

/** Waits for the command to end, and tells whether it ran out of time. */
async function supervise(child: ChildProcess, { interrupt, timeoutMs, hangsAfter }: CommandLimits): Promise<boolean> {
  let timedOut = false;
  const timers: NodeJS.Timeout[] = [];
  const stop = (): void => {
    timedOut = !interrupt.aborted;
    signalTree(child, 'SIGTERM');
    timers.push(setTimeout(() => signalTree(child, 'SIGKILL'), GRACE_MS));
  };
  if (timeoutMs !== undefined) timers.push(setTimeout(stop, timeoutMs));
  child.stderr?.on('data', (chunk: string) => hangsAfter?.test(chunk) && timers.push(setTimeout(stop, HANG_MS)));
  interrupt.addEventListener('abort', stop);
  child.once('exit', () => timers.push(setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), GRACE_MS)));
  try {
    await once(child, 'close');
    return timedOut;
  } catch (error) {
    throw new EsmshiftError(`Cannot start ${child.spawnfile}: ${messageOf(error)}.`);
  } finally {
    timers.forEach(clearTimeout);
    interrupt.removeEventListener('abort', stop);
  }
}

/**
 * Signals the whole process group. Ending only the shell would leave the tests running while their files are restored.
 */
function signalTree({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  if (HAS_PROCESS_GROUPS) ignoring(['ESRCH', 'EPERM'], () => process.kill(-pid, signal));
  else spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
}
