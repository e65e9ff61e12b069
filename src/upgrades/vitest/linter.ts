// Replaces eslint-plugin-jest with @vitest/eslint-plugin, which has nearly the same rules. The old plugin does not know
// `vi`, and its `no-deprecated-functions` throws once Jest is gone.
import type { Toolbox } from '../../integrations/types.js';
import type { Package } from '../../model/package.js';
import { pathsUnder } from '../../support/collections.js';
import { isUnder } from '../../support/paths.js';
import { isOursToChange } from '../manifest.js';
import type { Editing } from '../types.js';

export const JEST_PLUGIN = 'eslint-plugin-jest';
/** Rules that are not carried over. Their lines are deleted. */
const ONLY_FOR_JEST =
  'no-deprecated-functions|no-jasmine-globals|no-export|no-jest-import|no-confusing-set-timeout|no-untyped-mock-factory|prefer-jest-mocked|prefer-importing-jest-globals|no-try-expect|no-if|valid-describe|unbound-method';

/**
 * For both config formats: those rules, `plugin:jest/recommended`, `jest.configs['flat/all']` and the plugin's globals.
 */
const IN_CONFIGS: [RegExp, string][] = [
  [new RegExp(`^[ \\t]*['"]?jest/(${ONLY_FOR_JEST})['"]?: *(\\[[^\\]]*\\]|\\S+),?\\r?\\n`, 'gm'), ''],
  [/plugin:(eslint-plugin-)?jest\/(recommended|style)/g, 'plugin:@vitest/legacy-recommended'],
  [/plugin:(eslint-plugin-)?jest\/all/g, 'plugin:@vitest/legacy-all'],
  [/eslint-plugin-jest\b(?!-)/g, '@vitest/eslint-plugin'],
  [/(jest\w*\.configs)\[['"]flat\/(?:recommended|style)['"]\]/gi, '$1.recommended'],
  [/(jest\w*\.configs)\[['"]flat\/all['"]\]/gi, '$1.all'],
  [/(jest\w*\.environments)\.globals\.globals/gi, '$1.env.globals'],
  [/(['"]?)jest\/globals\1:/g, '$1jest$1:'],
];
/** `plugins: ['jest']`, in JSON, JavaScript or YAML. */
const IN_ESLINTRC: [RegExp, string][] = [
  [/(plugins['"]?:\s*(?:\[[^\]]*|(?:\s*- .*\n)*?\s*- ))(?<![\w/@'"-])(['"]?)jest\2(?![\w/-])/g, '$1"@vitest"'],
];
/** `plugins: { jest: … }`, and the variables `jest`, `jestPlugin` and `pluginJest`. */
const IN_FLAT_CONFIGS: [RegExp, string][] = [
  [/(plugins: \{[^}]*?)(['"]?)\bjest\2:/g, '$1vitest:'],
  [/(?<![\w/'"@-]|\w\.)jest(?=(Plugin)?\b(?!:|\/|['"-]))/g, 'vitest'],
  [/\b(plugin|eslintPlugin)Jest\b/g, '$1Vitest'],
];

const configsOf = (tools: Toolbox, { folder }: Package): string[] => [
  ...tools.filesNamed(/^(\.eslintrc(\.\w+)?|eslint\.config\.\w+)$/).filter((it) => isUnder(folder, it)),
];

/**
 * The range of @vitest/eslint-plugin to add, or undefined if the old plugin stays. It needs ESLint 8.57 and TypeScript
 * 5, and from 1.6.28 TypeScript 6.
 */
export function pluginRangeFor(tools: Toolbox, pkg: Package): string | undefined {
  const { installed, files } = tools;
  const has = (name: string, range: string): boolean =>
    !installed.folderOf(name, pkg) || installed.satisfies(name, range, pkg);
  const isNamed = configsOf(tools, pkg).some((it) => /plugin[:-]jest\b|['" ]jest\//.test(files.textOf(it)));
  if (!isOursToChange(pkg, JEST_PLUGIN) || !isNamed || !has('eslint', '>=8.57') || !has('typescript', '>=5'))
    return undefined;
  return has('typescript', '>=6') ? '^1.6.28' : '>=1.3.4 <1.6.28';
}

export function swapPlugin({ tools, draft }: Editing, pkg: Package): void {
  const configs = configsOf(tools, pkg);
  const isFlat = configs.some((it) => /eslint\.config\./.test(it));
  const prefix = isFlat ? 'vitest/' : '@vitest/';
  for (const file of configs) {
    const rules = [...IN_CONFIGS, ...(isFlat ? IN_FLAT_CONFIGS : IN_ESLINTRC)];
    const text = rules.reduce((it, [old, next]) => it.replace(old, next), draft.textOf(file));
    draft.write(
      file,
      text
        .replace(
          /(['"]?)(?<![\w/@:-])jest\/([\w-]+)\1(?=:)/g,
          (_, quote, rule) => `${quote || "'"}${prefix}${rule}${quote || "'"}`,
        )
        .replace(/,(\s*\})/g, file.endsWith('.json') ? '$1' : '$&'),
    );
  }
  for (const file of pathsUnder(tools.files.paths, pkg.folder).filter(
    (it) => tools.files.isSource(it) && draft.read(it)?.includes(' jest/'),
  ))
    draft.write(
      file,
      draft.textOf(file).replace(/\beslint[ -].*/g, (line) => line.replace(/(?<=[ ,])jest\//g, prefix)),
    );
}

/** Where eslint-plugin-jest stays, it needs `settings.jest.version`, since it can no longer find Jest. */
export function pinJestVersion({ tools, set }: Editing, pkg: Package): void {
  const version = parseInt(tools.installed.versionOf('jest', pkg) ?? '29') || 29;
  for (const file of configsOf(tools, pkg).filter(
    (it) => it.includes('.eslintrc') && /plugin:jest\/|jest\/no-deprecated/.test(tools.files.textOf(it)),
  ))
    set(file, ['settings', 'jest', 'version'], version);
}
