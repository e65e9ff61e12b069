import type * as Jsonc from 'jsonc-parser';
import { lazily } from '../../support/lazily.js';
import { decoded, wholeFile, withBackslashes } from '../snippet.js';
import { Setting, type Content } from './setting.js';
import { isNestedTooDeeply } from '../../text/json.js';

const jsonc = lazily<typeof Jsonc>('jsonc-parser');

/** Reads a JSON config, which may have comments and trailing commas. Undefined if it does not parse. */
export function readJsonSettings(file: string, text: string): Setting | undefined {
  if (isNestedTooDeeply(text)) return undefined;
  const errors: Jsonc.ParseError[] = [];
  const tree = jsonc().parseTree(text, errors, { allowTrailingComma: true });
  const whole = wholeFile(file, text);
  const settingOf = (node: Jsonc.Node): Setting => new Setting(file, node.offset, contentOf(node));
  const contentOf = ({ type, children = [], value, offset, length }: Jsonc.Node): Content => {
    if (type === 'array') return { kind: 'list', items: children.map(settingOf), open: false };
    if (type === 'object') {
      const entries = new Map<string, Setting>();
      for (const { children: [key, item] = [] } of children) if (key && item) entries.set(key.value, settingOf(item));
      return { kind: 'map', entries, open: false };
    }
    const inner = { start: offset + 1, end: offset + length - 1 };
    const snippet = type === 'string' ? decoded(whole, inner, value, withBackslashes('"')) : undefined;
    return { kind: 'scalar', value, snippet };
  };
  return tree && errors.length === 0 ? settingOf(tree) : undefined;
}
