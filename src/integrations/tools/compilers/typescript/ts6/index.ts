import type { ConfigContext } from '../context.js';
import { foldBaseUrl } from '../baseurl/index.js';
import { ConfigEditor } from '../tsconfig/editor.js';
import { pinDefaults } from './defaults.js';
import { turnInteropOn } from './interop.js';
import { replaceRemovedOptions } from './removed.js';
import { reportWhatIsLeft } from './unreplaceable.js';

/** The tsconfig edits of the `ts6` transform, after which a project builds under TypeScript 5.9, 6 and 7. */
export function prepareForTs6(context: ConfigContext): void {
  if (context.tsconfigs.all.length === 0) return;
  // A `baseUrl` that stays is reported below, with the other options that do.
  foldBaseUrl({ ...context, report: () => undefined });
  const editor = new ConfigEditor(context);
  pinDefaults(editor);
  replaceRemovedOptions(editor);
  turnInteropOn(editor);
  reportWhatIsLeft(editor);
}
