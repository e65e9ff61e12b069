// Helpers for tools that find files by convention, as Knex does in `migrations/`. Often the only sign of such a tool is
// that package.json depends on it.
import { posix, win32 } from 'node:path';
import type { Loads, ToolRef } from '../model/claims.js';
import { declaredRange, type Package } from '../model/package.js';
import type { Layout, Project } from '../project/index.js';
import { pathsUnder, withPrefix } from '../support/collections.js';
import { fixtureFolderOf, folderOf, inFolder } from '../support/paths.js';
import type { Command, ReadContext, Toolbox } from './types.js';

/** The source files whose path matches, in the packages that have a dependency. */
export function sourcesWith({ sources, packages, installed }: Project, dependency: string, pattern: RegExp): string[] {
  if (!packages.all.some((pkg) => installed.isDeclared(dependency, pkg))) return [];
  return sources.filter((path) => pattern.test(path) && installed.isDeclared(dependency, packages.of(path)));
}

/** The origin of a claim that no setting or command states. It points at the claimed file itself. */
export const byConvention = (tool: string, file: string): ToolRef => ({ tool, file });

export const packagesWith = ({ packages }: Layout, dependency: string): Package[] =>
  packages.all.filter((pkg) => declaredRange(pkg, dependency) !== undefined);

/** The scripts of a package whose text contains a word: a cheap way to pick the few that are worth parsing again. */
export const sourcesHolding = ({ files }: Layout, pkg: Package, word: string): string[] =>
  pathsUnder(files.paths, pkg.folder).filter(
    (path) => /\.[cm]?[jt]s$/.test(path) && !fixtureFolderOf(path) && files.textOf(path).includes(word),
  );

/** A path from a tool's settings, which may be absolute, as a project-relative one. */
export const placed = ({ files }: Layout, base: string, path: string): string =>
  posix.isAbsolute(path) || win32.isAbsolute(path) ? inFolder(files.relative(path)) : inFolder(base, path);

/**
 * Claims the files that a framework finds by their path in a package, as Sails does in `api/`. They keep their names.
 */
export function claimByPlace(
  context: ReadContext,
  tool: string,
  pkg: Package,
  place: RegExp,
  usage: Loads,
  skipsOthers = false,
): string[] {
  const prefix = pkg.folder && `${pkg.folder}/`;
  const files = withPrefix(context.project.sources, prefix).filter((path) => place.test(path.slice(prefix.length)));
  claimListed(context, tool, files, usage, skipsOthers);
  return files;
}

/** The commands that have a script as an argument, as `node build.js` does. */
export const commandsStarting = ({ commands }: Toolbox, file: string): Command[] =>
  commands.filter(({ args, bases: [base] }) =>
    args.some(({ text }) => [file, file.replace(/\.\w+$/, '')].includes(inFolder(base, text))),
  );

/**
 * Claims files that a tool finds by listing their folder, so that they keep their names. `skipsOthers`: the tool
 * ignores what is no script, as most runners of database migrations do, so a marker package.json may stand there.
 */
export function claimListed(
  context: ReadContext,
  tool: string,
  files: string[],
  usage: Loads,
  skipsOthers = true,
): void {
  for (const file of files) {
    const by = byConvention(tool, file);
    context.claim(by, [file], usage);
    context.claim(by, [file], { kind: 'names', needs: 'file', listedIn: folderOf(file), skipsOthers });
  }
}

/** A database migration, from which the tool takes the exports `up` and `down`. */
export const MIGRATION: Loads = { kind: 'loads', role: 'plugin', how: 'either', takes: 'names' };

/** For a tool that generates each new migration as CommonJS under a `.js` name, as Sequelize and db-migrate do. */
export const COMMONJS_MIGRATION: Loads = { kind: 'loads', role: 'plugin', how: 'commonjs', takes: 'value' };
