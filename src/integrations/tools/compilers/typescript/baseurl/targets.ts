import nodePath from 'node:path';
import { folderOf, isRelative } from '../../../../../support/paths.js';
import { locate, originOf, strings } from '../../../../../project/tsconfig/chain.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { type ConfigEditor, spell } from '../tsconfig/editor.js';

/** Patterns with their project-relative targets. */
export type Paths = Record<string, string[]>;

const CONFIG_DIR = '${configDir}';

const ignoresBaseUrl = (target: string): boolean => target.startsWith(CONFIG_DIR) || nodePath.isAbsolute(target);
export const isAnchored = (target: string): boolean => isRelative(target) || ignoresBaseUrl(target);

/** Moves `baseUrl` into each target where it stands. The first config that uses a file's `paths` decides. */
export function rebaseTargets(editor: ConfigEditor, configs: readonly TsConfig[]): void {
  const done = new Set<string>();
  for (const config of configs) {
    const origin = originOf(editor.chain(config), 'paths');
    if (!origin || done.has(origin.path) || !editor.canEdit(origin.path)) continue;
    done.add(origin.path);
    for (const [pattern, targets] of Object.entries(origin.json.compilerOptions?.paths ?? {})) {
      strings(targets).forEach((target, index) => {
        editor.set(
          origin.path,
          ['compilerOptions', 'paths', pattern, index],
          rebased(editor, config, origin.path, target),
        );
      });
    }
  }
}

function rebased(editor: ConfigEditor, config: TsConfig, file: string, target: string): string {
  const chain = editor.chain(config);
  const { baseUrl = '' } = editor.options(config);
  if (ignoresBaseUrl(target) || (isRelative(target) && baseUrl === folderOf(file))) return target;
  const location = locate(chain, baseUrl, target);
  const written = String(originOf(chain, 'baseUrl')?.json.compilerOptions?.baseUrl);
  // A shared base must go on following each config that extends it.
  if (!written.startsWith(CONFIG_DIR) || file === config.path) return spell(file, location);
  return `${CONFIG_DIR}/${spell(config.path, location).replace(/^\.\//, '')}`;
}

/** Pattern by pattern, so that comments between them stay. */
export function writePaths(editor: ConfigEditor, file: string, paths: Paths): void {
  for (const [pattern, targets] of Object.entries(paths)) {
    editor.set(
      file,
      ['compilerOptions', 'paths', pattern],
      targets.map((target) => spell(file, target)),
    );
  }
}
