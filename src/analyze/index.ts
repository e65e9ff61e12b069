import { scriptsIn } from '../formats/component.js';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import { isComponent } from '../support/paths.js';
import { withMarkup } from './component.js';
import { factsOf } from './facts.js';
import { parseSource } from './syntax/parse.js';
import { unreadFacts } from './unread.js';

/** A syntax tree takes up to a hundred times its text, and this keeps one inside a 512 MB heap. */
export const MAX_FILE_SIZE = 2_000_000;

const MAX_TOKENS = 1_000_000;

function isTooDense(text: string): boolean {
  const token = /\w+|[^\w\s]/g;
  let count = 0;
  while (text.length > MAX_TOKENS && count <= MAX_TOKENS && token.test(text)) count++;
  return count > MAX_TOKENS;
}

/** Reads one file's facts from its text. Never throws for what the text holds. */
export function analyzeSource(path: string, text: string, apis: readonly LoaderApi[] = []): FileFacts {
  if (isComponent(path)) {
    const scripts = scriptsIn(path, text);
    return withMarkup(analyzeSource(`${path}.${scripts.isTyped ? 'ts' : 'js'}`, scripts.text, apis), scripts.markup);
  }
  if (text.length > MAX_FILE_SIZE || isTooDense(text)) return unreadFacts(text, { code: 'too-large', at: 0 });
  try {
    const parsed = parseSource(path, text);
    if ('ast' in parsed) return factsOf(path, text, parsed, apis);
    return unreadFacts(text, { code: 'parse-error', at: parsed.at, details: [parsed.message] });
  } catch (error) {
    if (error instanceof RangeError) return unreadFacts(text, { code: 'too-deep', at: 0 });
    throw error;
  }
}
