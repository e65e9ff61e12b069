// Reads the instructions of a Dockerfile, with their offsets so that they can be edited.
import type * as DockerfileAst from 'dockerfile-ast';
import type { Span } from '../model/text.js';
import { lazily } from '../support/lazily.js';
import { decoded, sliceOf, wholeFile, withBackslashes, type Snippet } from './snippet.js';

const library = lazily<typeof DockerfileAst>('dockerfile-ast');

export interface Instruction {
  /** In capitals. */
  keyword: string;
  /** All that follows the keyword and its flags. */
  rest: Snippet;
  /** The items of the exec form, `CMD ["node", "a.js"]`, which runs without a shell. Empty for the shell form. */
  items: Snippet[];
}

type Range = ReturnType<DockerfileAst.Instruction['getRange']>;

export function instructionsIn(file: string, text: string): Instruction[] {
  const whole = wholeFile(file, text);
  const lineStarts = [0, ...[...text.matchAll(/\r\n|\n|\r/g)].map((match) => match.index + match[0].length)];
  const offsetOf = ({ line, character }: Range['start']): number => (lineStarts[line] ?? text.length) + character;
  const spanOf = ({ start, end }: Range): Span => ({ start: offsetOf(start), end: offsetOf(end) });
  const itemAt = (inner: Span): Snippet =>
    decoded(whole, inner, text.slice(inner.start, inner.end).replace(/\\(.)/g, '$1'), withBackslashes('"'));
  const { DockerfileParser, JSONInstruction } = library();
  return DockerfileParser.parse(text)
    .getInstructions()
    .flatMap((instruction) => {
      const range = instruction.getArgumentsRange();
      if (!range) return [];
      const { start, end } = spanOf(range);
      const strings = instruction instanceof JSONInstruction ? instruction.getJSONStrings() : [];
      const items = strings.map((item) => itemAt(spanOf(item.getJSONRange())));
      return { keyword: instruction.getKeyword(), rest: sliceOf(whole, start, end), items };
    });
}
