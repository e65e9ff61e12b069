// The entry of the analysis stage: one file's text in, plain facts out. Nothing here reads the disk or runs the code.
import { scriptsIn } from '../formats/component.js';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import { isComponent } from '../support/paths.js';
import { withMarkup } from './component.js';
import { factsOf } from './facts.js';
import { parseSource } from './syntax/parse.js';
import { unparsedFacts } from './unparsed.js';

/** A syntax tree takes up to a hundred times the memory of its text. This limit keeps it inside a 512 MB heap. */
export const MAX_FILE_SIZE = 2_000_000;

const MAX_TOKENS = 1_000_000;

/** Memory grows with the number of tokens, so minified code can be too large while still below `MAX_FILE_SIZE`. */
function isTooDense(text: string): boolean {
  const token = /\w+|[^\w\s]/g;
  let count = 0;
  while (text.length > MAX_TOKENS && count <= MAX_TOKENS && token.test(text)) count++;
  return count > MAX_TOKENS;
}

/**
 * Reads one file's facts from its text. `apis` describes the mocking tools to look for. A file that cannot be parsed
 * does not throw: its facts have a `failure`.
 */
export function analyzeSource(path: string, text: string, apis: readonly LoaderApi[] = []): FileFacts {
  if (isComponent(path)) {
    const scripts = scriptsIn(path, text);
    return withMarkup(analyzeSource(`${path}.${scripts.isTyped ? 'ts' : 'js'}`, scripts.text, apis), scripts.markup);
  }
  if (text.length > MAX_FILE_SIZE || isTooDense(text)) return unparsedFacts(text, { code: 'too-large', at: 0 });
  try {
    const parsed = parseSource(path, text);
    if ('ast' in parsed) return factsOf(path, text, parsed, apis);
    return unparsedFacts(text, { code: 'parse-error', at: parsed.at, details: [parsed.message] });
  } catch (error) {
    if (error instanceof RangeError) return unparsedFacts(text, { code: 'too-deep', at: 0 });
    throw error;
  }
}
