// Starts the project's programs for `--verify` and `--upgrade`. Not to be confused with `src/runner/`, the pipeline.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { foldersAbove } from '../support/paths.js';
import { type CommandRun, runCommand } from './command.js';
import { ownFile } from '../support/self.js';

/** The path of a built file of `hooks/`. Those run inside the project's processes, and so are never bundled. */
export const hookPath = (name: string): string => ownFile(`dist/src/run/hooks/${name}.cjs`);

export interface StartOptions {
  /** Absolute, or from the project's root. */
  folder?: string;
  env?: NodeJS.ProcessEnv;
  timeoutMs?: number | undefined;
  hangsAfter?: RegExp | undefined;
}

/** What all the commands of one run share: the project's root, a temporary folder, and the signal that stops them. */
export class Runner {
  readonly root: string;
  readonly interrupt: AbortSignal;
  private readonly scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-')));

  constructor(root: string, interrupt: AbortSignal) {
    this.root = root;
    this.interrupt = interrupt;
  }

  /** An empty folder outside the project, which is deleted when the run ends. */
  newFolder(): string {
    return fs.mkdtempSync(path.join(this.scratch, 'run-'));
  }

  /**
   * Runs a string in a shell, or an array of arguments without one. As in an npm script, `node_modules/.bin` is on the
   * PATH.
   */
  run(command: string | string[], { folder = '', env, ...limits }: StartOptions = {}): Promise<CommandRun> {
    const cwd = path.resolve(this.root, folder);
    const bins = foldersAbove(`${cwd.replaceAll(path.sep, '/')}/x`).map((it) =>
      path.join(it || '/', 'node_modules/.bin'),
    );
    const pathKey = Object.keys(process.env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
    const withBins = { [pathKey]: [...bins, process.env[pathKey]].join(path.delimiter), ...env };
    return runCommand(this.root, this.throughYarn(command), {
      interrupt: this.interrupt,
      ...limits,
      cwd,
      env: withBins,
    });
  }

  /** Under Plug'n'Play, only Yarn knows where the packages are. */
  private throughYarn(command: string | string[]): string | string[] {
    const isPnp = fs.existsSync(path.join(this.root, '.pnp.cjs'));
    return isPnp && typeof command === 'string' ? ['yarn', 'exec', command] : command;
  }

  /**
   * Has the project's Prettier format each file, or its ESLint resolve each file's settings, through `hooks/ask.cts`.
   * Undefined if the tool is not installed, or fails.
   */
  async ask<Answer>(
    tool: 'prettier' | 'eslint',
    folder: string,
    files: object[],
  ): Promise<(Answer | null)[] | undefined> {
    const scratch = this.newFolder();
    const [question, answer] = [path.join(scratch, 'question'), path.join(scratch, 'answer')];
    fs.writeFileSync(question, JSON.stringify({ tool, from: path.resolve(this.root, folder, 'package.json'), files }));
    await this.run([process.execPath, hookPath('ask'), question, answer], { folder, timeoutMs: 300_000 });
    return fs.existsSync(answer) ? (JSON.parse(fs.readFileSync(answer, 'utf8')) as (Answer | null)[]) : undefined;
  }

  close(): void {
    fs.rmSync(this.scratch, { recursive: true, force: true });
  }
}
