// Native code that runs out of stack ends the process, so a text is parsed natively only if it cannot come to that.

/** Address space, of which a thread touches only what it uses. */
export const NATIVE_STACK_MB = 400;

/** The most stack that oxc was seen to take for a level of nesting, by what opens that level, with a margin. */
const BYTES_PER_BRACKET = 3000;
const BYTES_PER_CHARACTER = 500;

/** Whether the stack would do even if the whole text were one nest. */
export function fitsStack(text: string): boolean {
  let spareBrackets = (NATIVE_STACK_MB * 2 ** 20 - text.length * BYTES_PER_CHARACTER) / BYTES_PER_BRACKET;
  if (spareBrackets >= text.length) return true;
  const bracket = /[([{<]/g;
  while (spareBrackets >= 0 && bracket.test(text)) spareBrackets--;
  return spareBrackets >= 0;
}
