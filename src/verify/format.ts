// Runs the project's own Prettier on the new files, and on the changed ones that were formatted before the migration.
import path from 'node:path';
import type { FileChange } from '../model/changes.js';
import { keepsLoadOrder } from './load-order.js';
import type { Runner } from '../run/runner.js';
import { groupBy } from '../support/collections.js';
import { decode, encode } from '../text/encoding.js';
import type { Attempt, Side } from './types.js';

/** The package manager formats these itself. */
const LOCKFILE = /(^|\/)(package-lock\.json|pnpm-lock\.yaml|npm-shrinkwrap\.json)$/;

export class Formatter {
  hasRun = false;
  private readonly runner: Runner;
  /** The formatted text, by a file's new name and unformatted text. Null where the file is not to be formatted. */
  private readonly known = new Map<string, string | null>();

  constructor(runner: Runner) {
    this.runner = runner;
  }

  async format({ changes, plan }: Attempt, { tools }: Side): Promise<FileChange[]> {
    const keyOf = ({ newPath, after }: FileChange): string => `${newPath}\0${after.toString()}`;
    const homeOf = ({ path: name }: FileChange): string | undefined => {
      const pkg = tools.packages.of(name);
      const own = pkg.manifest.devDependencies?.prettier === undefined ? tools.packages.around('') : pkg;
      return tools.installed.isDeclared('prettier', pkg) ? own.folder : undefined;
    };
    const open = changes.filter((it) => !it.isRemoved && !LOCKFILE.test(it.path) && !this.known.has(keyOf(it)));
    for (const [folder, group] of groupBy(open, homeOf)) {
      const answers =
        folder === undefined
          ? undefined
          : await this.runner.ask<string>(
              'prettier',
              folder,
              group.map((it) => this.questionOf(it)),
            );
      this.hasRun ||= answers !== undefined;
      group.forEach((change, index) => this.known.set(keyOf(change), answers?.[index] ?? null));
    }
    return changes.map((change) => {
      const [{ text, encoding }, formatted] = [decode(change.after), this.known.get(keyOf(change))];
      // A plugin such as prettier-plugin-organize-imports may sort the imports, and so change the load order.
      const isSafe = typeof formatted === 'string' && (!plan || keepsLoadOrder(plan, change.path, text, formatted));
      return isSafe ? { ...change, after: encode(formatted, encoding) } : change;
    });
  }

  private questionOf({ path: name, newPath, before, after }: FileChange): object {
    const absolute = (it: string): string => path.join(this.runner.root, it);
    return {
      path: absolute(newPath),
      oldPath: absolute(name),
      before: before && decode(before).text,
      after: decode(after).text,
    };
  }
}
