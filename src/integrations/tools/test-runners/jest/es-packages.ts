// Lets compiled suites load the ESM-only packages that `--bump` has raised. By default Jest compiles nothing in
// node_modules, and resolves packages as `require` does. This has it compile those packages, and the ES packages that
// they import.
import { posix } from 'node:path';
import { Dependencies } from '../../../../dependencies/index.js';
import { lexModule } from '../../../../dependencies/lexers.js';
import { bumpedNames } from '../../../../model/bumps.js';
import type { Module } from '../../../../model/plan.js';
import { groupBy } from '../../../../support/collections.js';
import { packageNameOf, relativePath } from '../../../../support/paths.js';
import { packageCompilerFor } from './babel-plugins.js';
import type { JestEditor } from './editor.js';
import { writeHelper } from './helpers.js';
import { regExpOf, transformersOf } from './transformers.js';

const RESOLVER = `// Some packages name their files for import alone, and Jest asks for those of require.
module.exports = (path, options) => {
  try {
    return options.defaultResolver(path, options);
  } catch {
    const conditions = [...(options.conditions ?? []), 'import'];
    return options.defaultResolver(path, { ...options, conditions });
  }
};
`;

/** A load, from a file by its absolute path. */
type Load = [from: string, specifier: string];

interface Reached {
  /** The ES files, by their absolute paths. */
  files: Set<string>;
  /** The loads that only `import` resolves, each with its file. */
  unresolved: [specifier: string, file: string][];
}

function reachedBy(first: Load[], { context: { project } }: JestEditor): Reached {
  const dependencies = new Dependencies(project);
  const reached: Reached = { files: new Set(), unresolved: [] };
  const loads = [...first];
  for (const [from, specifier] of loads) {
    const required = project.resolver.resolveFrom(from, specifier, 'require');
    const file = required ?? project.resolver.resolveFrom(from, specifier, 'import');
    if (file && !required) reached.unresolved.push([specifier, file]);
    if (!file || reached.files.has(file) || dependencies.formatOf(file) !== 'esm') continue;
    reached.files.add(file);
    const [imports = []] = lexModule(project.files.read(file) ?? '') ?? [];
    for (const it of imports) if (it.specifier) loads.push([file, it.specifier]);
  }
  return reached;
}

const escaped = (text: string): string => text.replace(/[.+]/g, '\\$&');

/**
 * Points Jest at the files that a package's `exports` offers only to `import`: by `moduleNameMapper`, or by a resolver.
 */
function resolve(editor: JestEditor, unresolved: Reached['unresolved']): void {
  const { config, context, addEntry, set } = editor;
  const files = [...groupBy(unresolved, ([specifier]) => specifier)].map(([specifier, same]) => ({
    specifier,
    paths: [...new Set(same.map(([, file]) => context.project.files.relative(file)))],
  }));
  // A pnpm or Bun path has a version in it, and would break at the next update. A `#name` differs by package.
  const isPlain = files.every(
    ({ specifier, paths }) => paths.length === 1 && !/^#|\/\.(pnpm|bun|store)\//.test(specifier + paths.join()),
  );
  if (!isPlain && !config.get('resolver'))
    return void set(
      ['resolver'],
      `<rootDir>/${relativePath(config.rootDir, writeHelper(config, context, 'resolver', RESOLVER, false))}`,
    );
  for (const { specifier, paths } of files)
    addEntry(
      'moduleNameMapper',
      `^${escaped(specifier)}$`,
      `<rootDir>/${relativePath(config.rootDir, paths[0] ?? '')}`,
    );
}

export function compileEsPackages(editor: JestEditor, loaded: Module[]): void {
  const { config, context, set, addEntry } = editor;
  const { files: disk } = context.project;
  const names = bumpedNames(config.tools.options);
  const isMapped = (specifier: string): boolean =>
    [...(config.get('moduleNameMapper')?.entries.keys() ?? [])].some((key) => regExpOf(key)?.test(specifier));
  const first = loaded.flatMap(({ path, edges }) =>
    edges.flatMap(({ load: { specifier = '', kind } }): Load[] =>
      kind !== 'type' && names.includes(packageNameOf(specifier)) && !isMapped(specifier)
        ? [[disk.absolute(path), specifier]]
        : [],
    ),
  );
  const { files, unresolved } = reachedBy(first, editor);
  const ignored = config.get('transformIgnorePatterns')?.texts ?? ['/node_modules/'];
  const isIgnoredBy = (pattern: string, file: string): boolean =>
    regExpOf(pattern.replace('<rootDir>', ''))?.test(file) === true;
  const compiler = packageCompilerFor(config);
  if (!compiler || ![...files].some((file) => ignored.some((it) => isIgnoredBy(it, file)))) return;
  const packages = [
    ...new Set(
      [...files].map((file) => packageNameOf(file.replaceAll('\\', '/').split('/node_modules/').at(-1) ?? '')),
    ),
  ].sort();
  const choice = `(${packages.map(escaped).join('|')})/`;
  // The optional part is for pnpm's folders, and for a copy inside another package.
  const exception = `(?!(.*/node_modules/)?${choice})`;
  set(
    ['transformIgnorePatterns'],
    ignored.map((it) => it.replace(/node_modules\/?/, `node_modules/${exception}`)),
  );
  const endings = [...new Set([...files].map((file) => posix.extname(file)))];
  const [own] = transformersOf(config);
  // Any `transform` at all turns Jest's own babel-jest off.
  if (own && !config.get('transform') && own.kind === 'babel') editor.addTransformer(own.pattern.source, own);
  addEntry('transform', `/node_modules/.+\\.${endings.includes('.mjs') ? 'm?' : ''}js$`, compiler, true);
  resolve(editor, unresolved);
}
