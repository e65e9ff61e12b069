import { isAtLeast } from '../../../../../project/tsconfig/defaults.js';
import { type ConfigEditor, pathAsWritten } from './editor.js';

/**
 * `node10` resolution ignores a package's `exports` map, and so found declarations that the map does not list. `paths`
 * now points at those.
 */
export function pinHiddenTypes(editor: ConfigEditor): void {
  const { context } = editor;
  for (const config of editor.projects.filter(
    (it) => it.build === 'commonjs' && isAtLeast(it.compiler, 4, 7) && context.becomesEsm(it),
  )) {
    const home = editor.origin(config, 'paths') ?? config.path;
    for (const [specifier, declaration] of new Map(
      config.sources().flatMap((path) => context.hiddenTypesOf?.(path) ?? []),
    )) {
      editor.set(home, ['compilerOptions', 'paths', specifier], [pathAsWritten(home, declaration)]);
      context.report({ code: 'types-pinned', file: home, details: [specifier] });
    }
  }
}
