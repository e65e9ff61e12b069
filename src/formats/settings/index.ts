import { removeJsonValue, setJsonValue, type KeyPath, type Placement } from '../../text/json.js';
import { readJsonSettings } from './json.js';
import { editScript } from './script-edit.js';
import { readScriptSettings, type Surroundings } from './script.js';
import type { Setting } from './setting.js';
import { editYaml, readYamlSettings } from './yaml.js';

export { Setting } from './setting.js';

/** As the last key, adds an item to a list. */
export const APPEND = 1_000_000;

/** A name such as `.eslintrc` says nothing, and the file may hold either JSON or YAML. */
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

/** Sets a value in place, or with undefined removes it. Gives undefined where the file does not spell out that place. */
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
