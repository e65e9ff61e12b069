// Starts a Node program inside the fence, where it cannot write, start processes or use the network. The fence is
// Node's permission model plus the preload `hooks/fence.cts`. `--verify` uses it for rehearsals.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { hookPath, type Runner, type StartOptions } from './runner.js';

const TIME_LIMIT_MS = 60_000;
/**
 * A program that loads no ES module for this long counts as one that keeps running. tsx and ts-node need time to
 * compile.
 */
const QUIET_MS = { plain: 3000, withLoader: 20_000 };

export interface FencedRun {
  /** What the program tried, in order: `listen`, `connect`, `write`, `start a process` and so on. */
  events: string[];
  /** The absolute paths of the modules that it loaded, except those in node_modules. */
  loaded: string[];
  output: string;
  /** The code or the name of an uncaught error. */
  error?: string | undefined;
  exitCode: number | null;
}

/** The flag, if the running Node knows it. */
const flagFor = (name: string): string[] => (process.allowedNodeEnvironmentFlags.has(name) ? [name] : []);

/** `args` are Node's own, then the script and its arguments. */
export async function runFenced(runner: Runner, args: string[], start: StartOptions): Promise<FencedRun> {
  const record = path.join(runner.newFolder(), 'record.json');
  const hasLoader = args.some((it) => /^--(import|(experimental-)?loader)|ts-node|tsx$/.test(it));
  const fence = [
    flagFor('--permission')[0] ?? '--experimental-permission',
    '--allow-fs-read=*',
    ...[record, os.devNull].map((it) => `--allow-fs-write=${it}`),
    '--allow-worker',
    ...flagFor('--allow-addons'),
    // tsx starts esbuild's binary. The preload still denies every other program.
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
  // Node prints an uncaught error without calling `process.stderr.write`, so the preload's record lacks it.
  const shown = hasCrashed ? output.replace(/^ESM \d+: .*\n/gm, '') : recorded.output;
  return { events: [], loaded: [], ...recorded, output: shown, exitCode };
}
