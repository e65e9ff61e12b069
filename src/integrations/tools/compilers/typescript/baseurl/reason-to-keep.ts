import { folderOf, isRelative } from '../../../../../support/paths.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { isAtLeast } from '../../../../../project/tsconfig/defaults.js';
import { manifestsAbove, readManifest } from '../../../../../project/tsconfig/manifest.js';
import type { ConfigEditor } from '../tsconfig/editor.js';

const TOOL_CONFIG = /(^|\/)(\.[\w-]+rc|[\w.-]+\.config)\.[cm]?[jt]s$/;

/** Why a config's `baseUrl` has to stay, if it does. Worded to follow "because" in the report. */
export function reasonToKeep(editor: ConfigEditor, config: TsConfig): string | undefined {
  const generated = editor.chain(config).missing.find(isRelative);
  if (generated !== undefined && editor.options(config).paths === undefined)
    return `\`${generated}\` is missing and may have \`paths\``;
  if (!isAtLeast(config.compiler, 4, 1)) return `TypeScript ${config.compiler} has no \`paths\` without it`;
  const tool = editor.context.toolNeedingBaseUrl?.(config);
  return scriptReason(editor, config) ?? toolConfigReason(editor, config) ?? (tool && `${tool} reads it`);
}

function scriptReason(editor: ConfigEditor, config: TsConfig): string | undefined {
  const [path] = manifestsAbove(editor.source, config.path);
  const { scripts = {}, dependencies, devDependencies } = path === undefined ? {} : readManifest(editor.source, path);
  const commands = Object.values(scripts).join('\n');
  if (/\breact-scripts\b/.test(commands)) return 'react-scripts reads it and ignores `paths`';
  // The rest is about tsconfig-paths' require hook. ES modules do not use it, and their aliases are rewritten.
  if (editor.context.becomesEsm(config)) return undefined;
  if (commands.includes('TS_NODE_BASEURL')) return 'a script replaces it through `TS_NODE_BASEURL`';
  const hookRange = devDependencies?.['tsconfig-paths'] ?? dependencies?.['tsconfig-paths'] ?? '';
  return /^\D*[0-3]\./.test(hookRange) ? 'tsconfig-paths needs it before version 4' : undefined;
}

/**
 * A config such as `jest.config.js` may read `compilerOptions.baseUrl`, or hand the targets of `paths` to ts-jest's
 * `pathsToModuleNameMapper`.
 */
function toolConfigReason(editor: ConfigEditor, config: TsConfig): string | undefined {
  const { files } = editor.context;
  const folder = folderOf(config.path);
  const targetsMove = editor.options(config).baseUrl !== folder;
  const reads = (text: string): boolean =>
    /compilerOptions\.baseUrl\b|\{[^{}]*\bbaseUrl\b[^{}:]*\}\s*=/.test(text) ||
    (targetsMove && text.includes('pathsToModuleNameMapper'));
  const tool = files.paths.find(
    (path) => folderOf(path) === folder && TOOL_CONFIG.test(path) && reads(files.read(path) ?? ''),
  );
  return tool && `\`${tool}\` builds its own aliases from it`;
}
