import fs from 'node:fs';
import path from 'node:path';
import type ignore from 'ignore';
import { lazily } from '../support/lazily.js';

const ignoreLibrary = lazily<typeof ignore>('ignore');

const NEVER_ENTERED = new Set(['node_modules', 'bower_components', '.git', '.hg', '.svn', '.yarn', '.esmshift']);

export interface Listing {
  paths: string[];
  /** Symbolic links, which are never followed. */
  links: string[];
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

/** Lists a project's files as git sees them, leaving out dependencies and other repositories. */
export function listFiles(root: string): Listing {
  const listing: Listing = { paths: [], links: [] };
  const pending = [{ prefix: '', inherited: inheritedRules(root) }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { prefix, inherited } = next;
    const entries = fs.readdirSync(path.join(root, prefix), { withFileTypes: true });
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    if (prefix !== '' && has('.git')) continue;
    const own = has('.gitignore')
      ? readRules(path.join(root, prefix, '.gitignore'), (name) => name.slice(prefix.length))
      : [];
    const rules = [...inherited, ...own];
    for (const entry of entries) {
      const name = prefix + entry.name;
      if (NEVER_ENTERED.has(entry.name) || isIgnored(rules, entry.isDirectory() ? `${name}/` : name)) continue;
      if (entry.isDirectory()) pending.push({ prefix: `${name}/`, inherited: rules });
      else if (entry.isFile()) listing.paths.push(name);
      else if (entry.isSymbolicLink()) listing.links.push(name);
    }
  }
  listing.paths.sort();
  return listing;
}
