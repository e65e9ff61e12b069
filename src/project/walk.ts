// Lists the project's files, following git's ignore rules.
import fs from 'node:fs';
import path from 'node:path';
import type ignore from 'ignore';
import { EsmshiftError } from '../model/errors.js';
import { lazily } from '../support/lazily.js';
import { folderOf, foldersAbove } from '../support/paths.js';
import { readTracked, type Tracked } from './tracked.js';

const ignoreLibrary = lazily<typeof ignore>('ignore');

const NEVER_ENTERED = new Set(['node_modules', 'bower_components', '.git', '.hg', '.svn', '.yarn', '.esmshift']);

export interface Listing {
  paths: string[];
  /** Symbolic links, which are never followed. */
  links: string[];
  /**
   * For each nested repository (a submodule, say), one `.js` file that no package.json inside it governs. Such a file
   * would become an ES module if the project got `"type": "module"`.
   */
  nestedScripts?: NestedScript[];
}

export interface NestedScript {
  repository: string;
  path: string;
}

interface Rules {
  /** Turns a project-relative path into one relative to the ignore file. */
  relative(path: string): string;
  matcher: ignore.Ignore;
}

function readRules(file: string, relative: Rules['relative']): Rules[] {
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  return [{ relative, matcher: ignoreLibrary()({ ignorecase: false }).add(fs.readFileSync(file, 'utf8')) }];
}

/** The ignore files between the repository's root and the project's, unless they ignore the project itself. */
function inheritedRules(root: string): Rules[] {
  const rules: Rules[] = [];
  for (let dir = root; ; dir = path.dirname(dir)) {
    const prefix = dir === root ? '' : `${path.relative(dir, root).replaceAll(path.sep, '/')}/`;
    const relative = (name: string): string => prefix + name;
    const git = fs.statSync(path.join(dir, '.git'), { throwIfNoEntry: false });
    if (dir !== root) rules.unshift(...readRules(path.join(dir, '.gitignore'), relative));
    if (git?.isDirectory()) rules.unshift(...readRules(path.join(dir, '.git/info/exclude'), relative));
    if (git) return rules.filter((it) => it.relative('') === '' || !it.matcher.ignores(it.relative('')));
    if (dir === path.dirname(dir)) return [];
  }
}

function isIgnored(rules: Rules[], name: string): boolean {
  for (const { matcher, relative } of rules.slice().reverse()) {
    const { ignored, unignored } = matcher.test(relative(name));
    if (ignored || unignored) return ignored;
  }
  return false;
}

export const isInRepository = (folder: string): boolean =>
  fs.existsSync(path.join(folder, '.git')) || (folder !== path.dirname(folder) && isInRepository(path.dirname(folder)));

function nestedScriptIn(root: string, prefix: string): NestedScript[] {
  const entries = fs
    .readdirSync(path.join(root, prefix), { withFileTypes: true })
    .filter(({ name }) => !NEVER_ENTERED.has(name));
  if (entries.some(({ name }) => name === 'package.json')) return [];
  const script = entries.find(({ name }) => name.endsWith('.js'));
  if (script) return [{ repository: prefix.slice(0, -1), path: prefix + script.name }];
  const inner = entries
    .filter((it) => it.isDirectory())
    .flatMap(({ name }) => nestedScriptIn(root, `${prefix}${name}/`));
  return inner.slice(0, 1).map((it) => ({ ...it, repository: prefix.slice(0, -1) }));
}

/** Refuses a sparse checkout: the scripts that it leaves out would stay CommonJS under `"type": "module"`. */
function assertWhole(root: string, { absent }: Tracked): void {
  const manifests = new Set(absent.filter((name) => name.endsWith('/package.json')).map(folderOf));
  const script = absent.find(
    (name) =>
      /\.[jt]sx?$/.test(name) &&
      !foldersAbove(name).some((it) => manifests.has(it)) &&
      !fs.existsSync(path.join(root, name)),
  );
  if (script)
    throw new EsmshiftError(
      `This is a sparse checkout, which leaves out ${script}. Run \`git sparse-checkout disable\` first.`,
    );
}

/** Lists a project's files as git sees them, leaving out dependencies and other repositories. */
export function listFiles(root: string): Listing {
  const listing: Required<Listing> = { paths: [], links: [], nestedScripts: [] };
  const tracked = isInRepository(root) ? readTracked(root) : undefined;
  if (tracked) assertWhole(root, tracked);
  const personal = tracked ? readRules(tracked.excludesFile, (name) => name) : [];
  const pending = [{ prefix: '', inherited: [...personal, ...inheritedRules(root)], isHidden: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { prefix, inherited, isHidden } = next;
    const entries = fs.readdirSync(path.join(root, prefix), { withFileTypes: true });
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    if (prefix !== '' && has('.git')) {
      listing.nestedScripts.push(...nestedScriptIn(root, prefix));
      continue;
    }
    const own = has('.gitignore')
      ? readRules(path.join(root, prefix, '.gitignore'), (name) => name.slice(prefix.length))
      : [];
    const rules = [...inherited, ...own];
    for (const entry of entries.filter(({ name }) => !NEVER_ENTERED.has(name))) {
      const name = prefix + entry.name + (entry.isDirectory() ? '/' : '');
      const matches = isHidden || isIgnored(rules, name);
      if (matches && !tracked?.has(name)) continue;
      if (entry.isDirectory()) pending.push({ prefix: name, inherited: rules, isHidden: matches });
      else addEntry(listing, entry, name);
    }
  }
  listing.paths.sort();
  return listing;
}

function addEntry({ paths, links }: Listing, entry: fs.Dirent, name: string): void {
  if (entry.isFile()) paths.push(name);
  else if (entry.isSymbolicLink()) links.push(name);
}
