// What Vitest's configs say beyond their test files: aliases, and projects that have a config of their own.
import type { Setting } from '../../../../formats/settings/setting.js';
import type { Loads } from '../../../../model/claims.js';
import { matching } from '../../../../project/globs.js';
import type { AliasRule } from '../../../../project/index.js';
import { folderOf, inFolder } from '../../../../support/paths.js';
import type { ReadContext, Toolbox } from '../../../types.js';

export const TESTS = '**/*.{test,spec}.?(c|m)[jt]s?(x)';
/**
 * How Vitest differs from Node. A test may assign to another module's exports, a file that is both imported and
 * required runs twice, and the default import of a compiled package is its `default` member.
 */
export const LOADING = { replacesExports: true, importsCopies: true, unwrapsDefault: true };

const configsIn = (tools: Toolbox): [string, Setting][] =>
  tools.filesNamed(/^vitest[\w.-]*\.[cm]?[jt]s$/).flatMap((file): [string, Setting][] => {
    const settings = tools.settingsOf(file);
    return settings ? [settings, ...(settings.get('test', 'projects')?.items ?? [])].map((it) => [file, it]) : [];
  });

/** Reads aliases such as `{ find: /^@\/(.*)$/, replacement: '/src/$1' }`, where `/` is the package's folder. */
export const aliasesOf = (tools: Toolbox): AliasRule[] =>
  configsIn(tools).flatMap(([file, settings]) =>
    (settings.get('resolve', 'alias')?.items ?? []).flatMap((alias): AliasRule[] => {
      const [find, replacement = ''] = [alias.get('find')?.scalar, alias.get('replacement')?.text];
      const { folder } = tools.packages.of(file);
      if (!(find instanceof RegExp) || !replacement.startsWith('/')) return [];
      const targetsOf = (specifier: string): string[] =>
        find.test(specifier) ? [inFolder(folder, `.${specifier.replace(find, replacement)}`)] : [];
      return [{ folder, targetsOf, lasts: true }];
    }),
  );

/** Claims the tests and set-up files of each config that `projects: ['packages/a/vitest.config.js']` lists. */
export function claimProjects({ tools, project, claim, describePackage, refer }: ReadContext): void {
  const test: Loads = { kind: 'loads', role: 'test', how: 'either', takes: 'nothing', awaits: true, ...LOADING };
  for (const [list, settings] of configsIn(tools))
    for (const file of (settings.get('test', 'projects')?.texts ?? []).flatMap((it) =>
      matching(tools.files.paths, inFolder(folderOf(list), it)),
    )) {
      const [own, folder, by] = [tools.settingsOf(file)?.get('test'), folderOf(file), { tool: 'Vitest', file }];
      if (!own) continue;
      claim(
        by,
        (own.get('include')?.texts ?? [TESTS]).flatMap((it) => matching(project.sources, inFolder(folder, it))),
        test,
      );
      for (const it of own.get('setupFiles')?.items ?? [])
        refer(it, { by, bases: [folder], usage: { ...test, role: 'plugin' } });
      describePackage(by, folder, { runsSources: true });
    }
}
