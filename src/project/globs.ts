// Matches project-relative paths against globs and ignore files.
import type ignore from 'ignore';
import type picomatch from 'picomatch';
import { withPrefix } from '../support/collections.js';
import { lazily } from '../support/lazily.js';
import { isUnder } from '../support/paths.js';

const ignoreLibrary = lazily<typeof ignore>('ignore');
const library = lazily<typeof picomatch>('picomatch');

export const isGlob = (pattern: string): boolean => /[*?[{]/.test(pattern);

export function globMatcher(pattern: string): (path: string) => boolean {
  const matches = library()(pattern, { dot: true, posix: true });
  // picomatch returns an object when it gets a truthy second argument, such as the index that `filter` passes.
  return (path) => matches(path);
}

/** Whether a pattern excludes files, as `!test/**` does. `!(a|b)` is an extglob, not a negation. */
export const isNegated = (pattern: string): boolean => /^!(?!\()/.test(pattern);

/** Matches the files that patterns name, and all files in the folders that they name. `!pattern` excludes. */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  if (patterns.some(isNegated)) {
    const [others, isOut] = [
      patterns.filter((it) => !isNegated(it)),
      pathMatcher(patterns.filter(isNegated).map((it) => it.slice(1))),
    ];
    const isIn = pathMatcher(others.length > 0 ? others : ['.']);
    return (path) => isIn(path) && !isOut(path);
  }
  const cleaned = patterns.map((pattern) => pattern.replace(/^\.\/|\/$/g, ''));
  const globs = cleaned.filter(isGlob).flatMap((pattern) => [globMatcher(pattern), globMatcher(`${pattern}/**`)]);
  const names = new Set(cleaned);
  return (path) => {
    for (let end = path.length; end > 0; end = path.lastIndexOf('/', end - 1))
      if (names.has(path.slice(0, end))) return true;
    return names.has('.') || names.has('') || globs.some((matches) => matches(path));
  };
}

/** The paths of a sorted list that match a glob. Only those that share its literal prefix are tested. */
export function matching(sorted: readonly string[], glob: string): string[] {
  return withPrefix(sorted, /^[^*?[{(!@+]*/.exec(glob)?.[0] ?? '').filter(globMatcher(glob));
}

/** Matches as a `.gitignore` in a folder does. */
export function ignoreMatcher(folder: string, rules: string): (path: string) => boolean {
  const matcher = rules.trim() === '' ? undefined : ignoreLibrary()({ ignorecase: false }).add(rules);
  return (path) =>
    path !== folder &&
    isUnder(folder, path) &&
    matcher?.ignores(path.slice(folder === '' ? 0 : folder.length + 1)) === true;
}
