import { isAtLeast, moduleOf, targetOf, yearOf } from '../../../../../project/tsconfig/defaults.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { type ConfigEditor, wanting } from '../tsconfig/editor.js';
import { pinRootDir } from '../tsconfig/root-dir.js';
import { folderOf } from '../../../../../support/paths.js';
import { usedTypePackages } from './types.js';

const SIDE_EFFECT_IMPORT = /^\s*import\s*['"]/m;

/** Writes down the defaults that TypeScript 6 changed, as they were before it. */
export function pinDefaults(editor: ConfigEditor): void {
  const configs = editor.ownProjects.filter(
    (config) =>
      !isAtLeast(config.compiler, 6) && editor.chain(config).missing.length === 0 && config.sources().length > 0,
  );
  const pin = (option: string, value: (config: TsConfig) => unknown, after: string[], among = configs): void => {
    const unset = among.filter((config) => editor.options(config)[option] === undefined);
    editor.settle(option, wanting(unset, value), { after });
  };
  // First, because the default of `module` follows `target`.
  pin('module', (config) => moduleOf(editor.options(config), config.compiler), ['target']);
  const modern = configs.filter((config) => yearOf(targetOf(editor.options(config), config.compiler)) >= 2015);
  pin('target', (config) => targetOf(editor.options(config), config.compiler), ['module'], modern);
  pin('strict', () => false, []);
  pin('types', (config) => usedTypePackages(editor, config), ['typeRoots', 'lib']);
  pin(
    'noUncheckedSideEffectImports',
    () => false,
    ['strict'],
    configs.filter((config) => hasUncheckedImports(editor, config)),
  );
  pinRootDir(
    editor,
    configs.filter((config) => hasInferredRoot(editor, config)),
  );
}

/** Whether a source has an import such as `import './a.css'`. Compilers before 5.6 refuse the option for those. */
const hasUncheckedImports = (editor: ConfigEditor, config: TsConfig): boolean =>
  isAtLeast(config.compiler, 5, 6) && editor.texts(config).some((text) => SIDE_EFFECT_IMPORT.test(text));

/** Whether the output would move under TypeScript 6, where `rootDir` defaults to the config's own folder. */
function hasInferredRoot({ context }: ConfigEditor, config: TsConfig): boolean {
  // `outDir` may also come from a script's command line.
  const hasOutputFolder = context.tsconfigs.all.some(
    ({ path, options }) => path === config.path && (options.outDir ?? options.declarationDir) !== undefined,
  );
  return hasOutputFolder && config.rootDir() !== folderOf(config.path);
}
