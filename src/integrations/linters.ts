// What the integrations of linters and formatters share: reporting a fix that is left to the user, and guessing whether
// the new imports break a rule about their order.
import { isBuiltin } from '../model/builtins.js';
import type { Module } from '../model/plan.js';
import { compareText } from '../support/collections.js';
import { isRelative, shellWord } from '../support/paths.js';
import { type KeyPath, nest } from '../text/json.js';
import { syntaxOf } from './syntax-used.js';
import type { EditContext } from './types.js';

/** Past this many files, the suggested command names their top-level folders instead. */
const MOST_NAMED = 6;

/**
 * Asks the user to run a tool's own fix, such as `npx eslint --fix`, on some files. `inFolder` is a glob to append to
 * each folder, for a tool that takes no folders, such as TSLint.
 */
export function reportFix(
  { report }: EditContext,
  tool: string,
  what: string,
  command: string,
  modules: Pick<Module, 'path' | 'newPath'>[],
  inFolder?: string,
): void {
  const [first] = modules;
  if (!first) return;
  const paths = modules.map(({ newPath }) => newPath);
  const named =
    paths.length <= MOST_NAMED
      ? paths
      : [...new Set(paths.map((path) => path.replace(/\/.*/, inFolder ? `/${inFolder}` : '')))];
  const count = paths.length === 1 ? 'this file' : `${paths.length} files`;
  report({
    code: 'lint-needs-fix',
    file: first.path,
    details: [tool, what, count],
    command: `${command} ${named.map(shellWord).join(' ')}`,
  });
}

/** Asks the user to add a setting that esmshift could not write. */
export function reportSetting(
  { report }: EditContext,
  tool: string,
  file: string,
  keys: KeyPath,
  value: unknown,
): void {
  report({ code: 'setting-needed', file, details: [tool, `\`${JSON.stringify(nest(keys, value))}\``] });
}

export const importsIn = (module: Module, text: string): string[] =>
  syntaxOf(module, text).imports.map(({ source }) => source.value);

const topLoads = ({ facts }: Module): string[] =>
  facts.loads.flatMap(({ specifier, clause, site, timing }) =>
    specifier !== undefined && (clause ? clause.bindings.length > 0 : site?.declarator && timing === 'top')
      ? specifier
      : [],
  );

/** For each specifier, whether it sorts before or after the one above it. */
const directions = (specifiers: string[]): string =>
  specifiers
    .slice(1)
    .map((it, index) => compareText(it.toLowerCase(), specifiers[index]?.toLowerCase() ?? ''))
    .join();

/**
 * Whether a rule that sorts imports may object: the file has gained or lost an import, or two neighbours now sort the
 * other way round, as they may once `./a` is `./a.js`.
 */
export function isReordered(module: Module, text: string): boolean {
  const before = module.facts.loads.flatMap(({ kind, specifier, clause, site, timing }) =>
    specifier !== undefined && (kind === 'import' ? clause?.bindings.length : site?.declarator && timing === 'top')
      ? specifier
      : [],
  );
  return directions(before) !== directions(importsIn(module, text));
}

/** The default groups of `import/order`: builtins, packages, `../parent`, `./sibling`. */
const groupOf = (specifier: string): number =>
  isBuiltin(specifier) ? 0 : !isRelative(specifier) ? 1 : specifier.startsWith('..') ? 2 : 3;

const isGrouped = (specifiers: string[]): boolean =>
  specifiers.every((it, index) => index === 0 || groupOf(it) >= groupOf(specifiers[index - 1] ?? ''));

/** Whether a file's requires and imports were in the order of those groups, and its new imports are not. */
export const leavesGroups = (module: Module, text: string): boolean =>
  isGrouped(topLoads(module)) && !isGrouped(importsIn(module, text));

/**
 * Whether an alias such as `@app/db`, which `import/order` sorted among the packages, has been rewritten in a file that
 * has other imports.
 */
export function dropsAlias(module: Module, text: string): boolean {
  const isLeft = (specifier = ''): boolean => text.includes(`'${specifier}`) || text.includes(`"${specifier}`);
  return (
    module.edges.some(({ target, load }) => target?.alias && !isLeft(load.specifier)) &&
    importsIn(module, text).length > 1
  );
}

/**
 * Whether imports of two groups now stand on neighbouring lines, where something stood between them. `import/order`
 * with `newlines-between: 'always'` objects to that.
 */
export function joinsGroups(before: string, text: string): boolean {
  const pairsIn = (code: string): [string, string][] =>
    [
      ...code.matchAll(
        /(?:from |require\()['"]([^'"]+).*\r?\n(?=(?:import|const|let|var) [^'";=]*(?:from |= require\()['"]([^'"]+))/g,
      ),
    ].map(([, first = '', second = '']) => [first, second]);
  const crossings = (code: string): number => pairsIn(code).filter(([a, b]) => groupOf(a) !== groupOf(b)).length;
  return crossings(text) > crossings(before);
}
