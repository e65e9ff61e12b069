import { isAtLeast } from '../../../../../project/tsconfig/defaults.js';
import { type ConfigEditor, spell } from './editor.js';

/** Keeps the declarations that `node10` resolution found by ignoring a package's `exports` map. */
export function pinHiddenTypes(editor: ConfigEditor): void {
  const { context } = editor;
  for (const config of editor.projects.filter(
    (it) => it.build === 'commonjs' && isAtLeast(it.compiler, 4, 7) && context.becomesEsm(it),
  )) {
    const home = editor.origin(config, 'paths') ?? config.path;
    for (const [specifier, declaration] of new Map(
      config.sources().flatMap((path) => context.hiddenTypesOf?.(path) ?? []),
    )) {
      editor.set(home, ['compilerOptions', 'paths', specifier], [spell(home, declaration)]);
      context.report({ code: 'types-pinned', file: home, details: [specifier] });
    }
  }
}
