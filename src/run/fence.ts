// Starts a Node program where it cannot write, start processes or use the network. See `hooks/fence.cts`.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { hookPath, type Runner, type Start } from './runner.js';

const TIME_LIMIT_MS = 60_000;
/** A program that has loaded nothing for this long is taken to keep running. A loader may compile for a while. */
const QUIET_MS = { plain: 3000, withLoader: 20_000 };

export interface FencedRun {
  /** `listen`, `connect`, `write`, `start a process` and the like, in order. */
  events: string[];
  /** Absolute, and without those of packages. */
  loaded: string[];
  output: string;
  /** The code or the name of an error that nothing caught. */
  error?: string | undefined;
  exitCode: number | null;
}

const flagFor = (name: string): string[] => (process.allowedNodeEnvironmentFlags.has(name) ? [name] : []);

/** `args` are Node's own, then the script and its arguments. */
export async function runFenced(runner: Runner, args: string[], start: Start): Promise<FencedRun> {
  const record = path.join(runner.newFolder(), 'record.json');
  const hasLoader = args.some((it) => /^--(import|(experimental-)?loader)|ts-node|tsx$/.test(it));
  const fence = [
    flagFor('--permission')[0] ?? '--experimental-permission',
    '--allow-fs-read=*',
    ...[record, os.devNull].map((it) => `--allow-fs-write=${it}`),
    '--allow-worker',
    ...flagFor('--allow-addons'),
    ...(args.some((it) => /^(--import=)?tsx$/.test(it)) ? ['--allow-child-process'] : []),
    '--no-warnings',
    `--require=${hookPath('fence')}`,
  ];
  const env = {
    ...start.env,
    NODE_DEBUG: 'esm',
    TSX_DISABLE_CACHE: '1',
    ESMSHIFT_RECORD: record,
    ESMSHIFT_QUIET_MS: String(hasLoader ? QUIET_MS.withLoader : QUIET_MS.plain),
  };
  const { exitCode, output } = await runner.run([process.execPath, ...fence, ...args], {
    ...start,
    env,
    timeoutMs: TIME_LIMIT_MS,
  });
  const recorded = fs.existsSync(record)
    ? (JSON.parse(fs.readFileSync(record, 'utf8')) as Omit<FencedRun, 'exitCode'>)
    : undefined;
  const hasCrashed = recorded?.error !== undefined || recorded === undefined;
  // Node prints an uncaught error past the preload.
  const shown = hasCrashed ? output.replace(/^ESM \d+: .*\n/gm, '') : recorded.output;
  return { events: [], loaded: [], ...recorded, output: shown, exitCode };
}
