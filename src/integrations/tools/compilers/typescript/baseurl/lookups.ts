import { folderOf, inFolder, isRelative, isUnder } from '../../../../../support/paths.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { candidatesFor } from '../../../../../project/tsconfig/members.js';
import { matchingPattern } from '../../../../../project/tsconfig/options.js';
import { codeOf, type ConfigEditor } from '../tsconfig/editor.js';

/** Files that esmshift does not parse, but whose imports a bundler may resolve by the tsconfig. */
const NOT_ANALYZED = /\.(vue|svelte|astro|mdx|s[ac]ss|less)$/;
const QUOTED_IMPORT = /(?:\bfrom|\bimport\s*\(?|@use|@forward)\s*['"]([^'"\n]+)['"]/g;
const OTHER_ENDINGS = ['', '.json', '.mjs', '.cjs', '.vue', '.scss', '/package.json'];

/** Whether some bare name, as in `import 'routes/home'`, is found only because `baseUrl` is searched. */
export function reliesOnLookup(editor: ConfigEditor, config: TsConfig): boolean {
  const { paths, baseUrl = '' } = editor.options(config);
  const isFound = (stem: string): boolean =>
    [...candidatesFor(stem, { allowJs: true }), ...OTHER_ENDINGS.map((ending) => stem + ending)].some(
      (path) => editor.source.read(path) !== undefined,
    );
  return [...new Set(specifiersUnder(editor, config))]
    .filter((name) => !isRelative(name) && !/^\/|:/.test(name) && matchingPattern(paths, name) === undefined)
    .some((name) => isFound(inFolder(baseUrl, name.replace(/\?.*/, ''))));
}

/** The specifiers that a config resolves. Test runners and bundlers apply it to more files than it lists. */
function specifiersUnder({ context }: ConfigEditor, config: TsConfig): string[] {
  const { files, tsconfigs, specifiersOf } = context;
  const nearby = files.paths.filter((path) => isUnder(folderOf(config.path), path));
  const code = new Set([...codeOf(config), ...nearby.filter((path) => tsconfigs.of(path) === config)]);
  const scan = (path: string): string[] =>
    [...(files.read(path) ?? '').matchAll(QUOTED_IMPORT)].map(([, name = '']) => name);
  return [
    ...[...code].flatMap((path) => specifiersOf(path)),
    ...nearby.filter((path) => NOT_ANALYZED.test(path)).flatMap(scan),
  ];
}
