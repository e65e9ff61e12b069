import type { ConfigContext } from '../context.js';
import { keepDualBuilds } from './dual.js';
import { ConfigEditor } from './editor.js';
import { pinHiddenTypes } from './hidden-types.js';
import { switchModules } from './modules.js';
import { followRenames } from './renames.js';

/** The `tsconfig` transform: makes tsc emit ES modules, and keeps what that switch would change silently. */
export function updateTsConfigs(context: ConfigContext): void {
  if (context.tsconfigs.all.length === 0) return;
  const editor = new ConfigEditor(context);
  followRenames(editor);
  switchModules(editor);
  keepDualBuilds(editor);
  pinHiddenTypes(editor);
}
