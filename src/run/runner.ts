// What all the programs of one run share: where they start, where their answers go, and what stops them.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { foldersAbove } from '../support/paths.js';
import { type CommandRun, runCommand } from './command.js';
import { ownFile } from '../support/self.js';

/** A file of `hooks/`, which runs in the project's processes and so is never bundled. */
export const hookPath = (name: string): string => ownFile(`dist/src/run/hooks/${name}.cjs`);

export interface Start {
  /** Absolute, or from the project's root. */
  folder?: string;
  env?: NodeJS.ProcessEnv;
  timeoutMs?: number | undefined;
  hangsAfter?: RegExp | undefined;
}

export class Runner {
  readonly root: string;
  readonly interrupt: AbortSignal;
  private readonly scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-')));

  constructor(root: string, interrupt: AbortSignal) {
    this.root = root;
    this.interrupt = interrupt;
  }

  /** An empty folder outside the project, which goes when the run ends. */
  newFolder(): string {
    return fs.mkdtempSync(path.join(this.scratch, 'run-'));
  }

  /** Runs a line in a shell, or a list of words without one. The project's own commands are on the path, as in a script. */
  run(command: string | string[], { folder = '', env, ...limits }: Start = {}): Promise<CommandRun> {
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

  /** Undefined if the tool is not there, or fails. */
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
