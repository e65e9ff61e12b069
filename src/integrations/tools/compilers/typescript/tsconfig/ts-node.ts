import { resolutionOf } from '../../../../../project/tsconfig/defaults.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { manifestsAbove, readManifest } from '../../../../../project/tsconfig/manifest.js';
import type { ConfigEditor } from './editor.js';

/** Whether ts-node or ts-jest compiles under this config. They know `nodenext`, but not the newer `node20`. */
export function usesTypeScriptHook(editor: ConfigEditor, config: TsConfig): boolean {
  const { files } = editor.context;
  if (editor.chain(config).layers.some(({ json }) => json['ts-node'])) return true;
  return manifestsAbove(files, config.path).some((path) => {
    const { scripts = {}, dependencies, devDependencies } = readManifest(files, path);
    const words = [...Object.values(scripts), ...Object.keys({ ...dependencies, ...devDependencies })];
    return words.some((word) => /\bts-(node|jest|mocha)\b/.test(String(word)));
  });
}

/**
 * Sets `esm` in a tsconfig's `ts-node` section, and undoes an override there such as `"module": "commonjs"`. That would
 * now emit CommonJS for files that Node reads as ES modules.
 */
export function updateTsNode(editor: ConfigEditor, config: TsConfig): void {
  const layer = editor.chain(config).layers.findLast(({ json }) => json['ts-node']);
  if (!layer) return;
  const file = editor.canEdit(layer.path) ? layer.path : config.path;
  const options = editor.options(config);
  const overrides = layer.json['ts-node']?.compilerOptions ?? {};
  editor.set(file, ['ts-node', 'esm'], true);
  for (const name of ['module', 'moduleResolution'].filter((option) => option in overrides)) {
    const implied = editor.context.hasModuleForced?.(config) ? undefined : resolutionOf(options, config.compiler);
    editor.set(file, ['ts-node', 'compilerOptions', name], options[name] ?? implied);
  }
}
