// Rewrites the targets of `paths` so that they need no `baseUrl`.
import nodePath from 'node:path';
import { folderOf, isRelative } from '../../../../../support/paths.js';
import { locate, originOf, strings } from '../../../../../project/tsconfig/chain.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { type ConfigEditor, pathAsWritten } from '../tsconfig/editor.js';

/** Patterns with their project-relative targets. */
export type Paths = Record<string, string[]>;

const CONFIG_DIR = '${configDir}';

const ignoresBaseUrl = (target: string): boolean => target.startsWith(CONFIG_DIR) || nodePath.isAbsolute(target);
export const needsNoBaseUrl = (target: string): boolean => isRelative(target) || ignoresBaseUrl(target);

/** Moves `baseUrl` into each target: `api/*` becomes `./src/api/*`. If configs share `paths`, the first decides. */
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
  // A base config that used `${configDir}` must go on following each config that extends it.
  if (!written.startsWith(CONFIG_DIR) || file === config.path) return pathAsWritten(file, location);
  return `${CONFIG_DIR}/${pathAsWritten(config.path, location).replace(/^\.\//, '')}`;
}

/** Pattern by pattern, so that comments between them stay. */
export function writePaths(editor: ConfigEditor, file: string, paths: Paths): void {
  for (const [pattern, targets] of Object.entries(paths)) {
    editor.set(
      file,
      ['compilerOptions', 'paths', pattern],
      targets.map((target) => pathAsWritten(file, target)),
    );
  }
}
