// Finds the root folder of the project that a file or folder belongs to.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isObject } from '../support/json-values.js';
import { DiskFiles } from './disk.js';
import { Packages } from './packages.js';

/** The root of the project that a file belongs to: its workspace, or else its package. */
export function findProjectRoot(file: string): string | undefined {
  const folders = foldersAbove(file);
  const withFile = (name: string): string | undefined => folders.find((it) => fs.existsSync(path.join(it, name)));
  return (
    folders.find(isWorkspaceRoot) ??
    folders.find(isPackageRoot) ??
    withFile('package.json') ??
    withFile('tsconfig.json') ??
    withFile('.git')
  );
}

/** Resolves the links in a path whose last parts need not exist. */
export function realPath(file: string): string {
  const folder = path.dirname(file);
  if (fs.existsSync(file)) return fs.realpathSync(file);
  return folder === file ? file : path.join(realPath(folder), path.basename(file));
}

/** Nearest first, up to the top of the repository. */
function foldersAbove(file: string): string[] {
  const folder = path.dirname(file);
  if (folder === file) return [];
  return fs.existsSync(path.join(folder, '.git')) ? [folder] : [folder, ...foldersAbove(folder)];
}

const isWorkspaceRoot = (folder: string): boolean =>
  manifestKeys(folder).includes('workspaces') || fs.existsSync(path.join(folder, 'pnpm-workspace.yaml'));

/** A package.json that holds only `{ "type": … }` sets the format of a folder inside a larger package. */
const isPackageRoot = (folder: string): boolean => manifestKeys(folder).some((key) => key !== 'type');

function manifestKeys(folder: string): string[] {
  try {
    const manifest: unknown = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8').trim());
    return isObject(manifest) ? Object.keys(manifest) : [];
  } catch {
    return [];
  }
}

/**
 * The root of the larger project that a folder is part of: the package around it, or the monorepo that lists that
 * package as a workspace. Undefined if there is none above the folder.
 */
export function rootAbove(folder: string): string | undefined {
  const folders = foldersAbove(path.join(folder, 'package.json')).filter(
    (it) => it === folder || (it !== os.homedir() && it !== os.tmpdir()),
  );
  const home = folders.find(isPackageRoot);
  if (home === undefined || (home !== folder && path.relative(home, folder).split(path.sep).includes('node_modules')))
    return undefined;
  const root =
    folders.slice(folders.indexOf(home) + 1).find((it) => isWorkspaceRoot(it) && listsWorkspace(it, home)) ?? home;
  return root === folder ? undefined : root;
}

function listsWorkspace(root: string, member: string): boolean {
  const folder = path.relative(root, member).replaceAll(path.sep, '/');
  return new Packages(new DiskFiles(root, { paths: [`${folder}/package.json`], links: [] })).around(folder).isWorkspace;
}
