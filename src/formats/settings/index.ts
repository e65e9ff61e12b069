// Reads and edits a tool's config file in the same way, whether it is JSON, YAML or JavaScript.
import { removeJsonValue, setJsonValue, type KeyPath, type Placement } from '../../text/json.js';
import { readJsonSettings } from './json.js';
import { editScript } from './script-edit.js';
import { readScriptSettings, type Surroundings } from './script.js';
import type { Setting } from './setting.js';
import { editYaml, readYamlSettings } from './yaml.js';

export { Setting } from './setting.js';

/** An index past the end of any list. As the last key of an edit, it appends an item. */
export const APPEND = 1_000_000;

/** By extension. A name such as `.eslintrc` may hold JSON or YAML, so there the first character decides. */
function formatOf(file: string, text: string): 'script' | 'json' | 'yaml' {
  if (/\.[cm]?[jt]s$/.test(file)) return 'script';
  return /\.json[c5]?$/.test(file) || (!/\.ya?ml$/.test(file) && /^\s*([{[/]|$)/.test(text)) ? 'json' : 'yaml';
}

/** The settings in a JSON, YAML or JavaScript file. Undefined if it does not parse. */
export function readSettings(file: string, text: string, around: Surroundings): Setting | undefined {
  const format = formatOf(file, text);
  if (format === 'script') return readScriptSettings(file, text, around);
  return format === 'json' ? readJsonSettings(file, text) : readYamlSettings(file, text);
}

/**
 * Sets a value in place, or removes it if `value` is undefined. Returns the new text, or undefined if the file has no
 * literal there to edit, as in `module.exports = makeConfig()`.
 */
export function editSettings(
  file: string,
  text: string,
  keys: KeyPath,
  value: unknown,
  placement?: Placement,
  braceSpacing?: boolean,
): string | undefined {
  const format = formatOf(file, text);
  if (format === 'script') return editScript(file, text, keys, value, { isFirst: placement?.isFirst, braceSpacing });
  if (format === 'yaml') return editYaml(text, keys, value);
  return value === undefined ? removeJsonValue(text, keys) : setJsonValue(text, keys, value, placement);
}
