// Finds the project's package manager, and words the commands that a report tells the user to run with it.
import type { Package } from '../model/package.js';
import type { Layout } from '../project/index.js';
import { shellWord } from '../support/paths.js';

export type Manager = 'npm' | 'yarn' | 'pnpm' | 'bun';

const LOCKFILES: [string, Manager][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['pnpm-workspace.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
];

export function managerOf({ files, packages }: Layout): Manager {
  const named = /^(npm|yarn|pnpm|bun)@/.exec(String(packages.around('').manifest.packageManager))?.[1] as
    Manager | undefined;
  return named ?? (files.has('package-lock.json') ? 'npm' : LOCKFILES.find(([name]) => files.has(name))?.[1]) ?? 'npm';
}

/** The command that adds a development dependency to a package. */
export function installCommand(layout: Layout, { folder }: Package, name: string): string {
  const manager = managerOf(layout);
  const command = manager === 'npm' ? `npm install --save-dev ${name}` : `${manager} add -D ${name}`;
  return within(folder, command);
}

export const runCommand = (layout: Layout, { folder }: Package, script: string): string =>
  within(folder, `${managerOf(layout)} run ${script}`);

export const within = (folder: string, command: string): string =>
  folder === '' ? command : `(cd ${shellWord(folder)} && ${command})`;
