// TypeORM, Knex and Fastify's autoload find files of the project by themselves. Under `"type": "module"` they switch
// from `require` to `import()`, which fails in a compiled suite. This keeps them requiring, where that can be done.
import type { ImportsByType, LibraryTraits } from '../../../../model/claims.js';
import type { SurveyedEdge, SurveyedModule } from '../../../../model/graph.js';
import { gainsType, type Module } from '../../../../model/plan.js';
import { loadedBy, looksLikeTest } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { relativePath } from '../../../../support/paths.js';
import type { JestConfig } from './configs.js';
import type { JestEditor } from './editor.js';
import { writeHelper } from './helpers.js';

type TraitsOf = (edge: SurveyedEdge) => LibraryTraits | undefined;

/** An edge has its traits only once the survey is done. */
const surveyedTraits: TraitsOf = ({ outside }) => outside?.traits;

/** The libraries that these modules tell to find files, each with the first module that does. */
function usesAmong(
  modules: readonly SurveyedModule[],
  { tools }: JestConfig,
  traitsOf = surveyedTraits,
): [ImportsByType, SurveyedModule][] {
  const libraries = new Set(modules.flatMap(({ edges }) => edges.map((it) => traitsOf(it)?.importsByType)));
  return [...libraries].flatMap((library) => {
    const user = library && modules.find(({ path }) => library.use.test(tools.files.textOf(path)));
    return user ? [[library, user]] : [];
  });
}

/**
 * Adds to `loaded` the files that these libraries would find, such as entities and migrations, with all that they load.
 */
export function withFoundFiles<Found extends SurveyedModule>(
  loaded: readonly Found[],
  modules: ReadonlyMap<string, Found>,
  config: JestConfig,
  traitsOf?: TraitsOf,
): Found[] {
  const found = usesAmong(loaded, config, traitsOf).flatMap(([{ finds }, { pkg }]) =>
    [...modules.values()].filter(
      (it) => it.pkg === pkg && it.status === 'open' && !it.declaration && finds.test(it.path) && !looksLikeTest(it),
    ),
  );
  const nextOf = (module: Found): Found[] => loadedBy(module).flatMap(({ path }) => modules.get(path) ?? []);
  return [...new Set([...loaded, ...reachable(found, nextOf)])];
}

/** A specifier inside a library, and the file that Jest is to load for it instead. */
type Redirect = [request: RegExp, path: string];

/**
 * Each library has a module that chooses between `import()` and `require`. This writes a replacement that always
 * requires, or reports that it cannot.
 */
export function redirectsFor({ config, context }: JestEditor, loaded: Module[]): Redirect[] {
  return (gainsType(context.plan, config.pkg) ? usesAmong(loaded, config) : []).flatMap(
    ([{ name, chooser }, user]): Redirect[] => {
      // A file of the project that goes by the same name would be replaced too.
      const isAmbiguous = loaded.some(({ edges }) =>
        edges.some(({ load }) => chooser?.request.test(load.specifier ?? '')),
      );
      if (!chooser || isAmbiguous) {
        context.report({ code: 'jest-imports', file: user.path, details: [name] });
        return [];
      }
      const note = `// Under "type": "module", ${name} would import what it finds, and Jest runs these tests as CommonJS.\n`;
      return [[chooser.request, writeHelper(config, context, name.toLowerCase(), note + chooser.replacement, false)]];
    },
  );
}

export function keepRequiring(editor: JestEditor, loaded: Module[]): void {
  for (const [{ source }, path] of redirectsFor(editor, loaded))
    editor.addEntry(
      'moduleNameMapper',
      source.replaceAll('\\/', '/'),
      `<rootDir>/${relativePath(editor.config.rootDir, path)}`,
    );
}
