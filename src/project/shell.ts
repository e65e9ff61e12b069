import type { Span } from '../model/text.js';

export interface Word extends Span {
  /** Without quotes. */
  text: string;
  quoted: boolean;
}

const TOKEN = /(&&|\|\||[;|&\n()])|(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s;|&()'"\\])+/gs;

/** Splits a script into its commands, and those into words. Nothing is expanded. */
export function commandsOf(script: string): Word[][] {
  const commands: Word[][] = [[]];
  for (const { 0: source, 1: separator, index } of script.matchAll(TOKEN)) {
    if (separator) {
      commands.push([]);
      continue;
    }
    const text = source.replace(
      /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/gs,
      (_, double?: string, single?: string, escaped?: string) =>
        double === undefined ? (single ?? escaped ?? '') : double.replace(/\\(["\\$`])/g, '$1'),
    );
    commands.at(-1)?.push({ start: index, end: index + source.length, text, quoted: /['"]/.test(source) });
  }
  return commands.filter((words) => words.length > 0);
}

/** The program that a word names: `mocha` for `./node_modules/.bin/_mocha` and for `node_modules/mocha/bin/mocha.js`. */
export function programOf({ text }: Word): string | undefined {
  if (!text.includes('/')) return text.replace(/^_/, '');
  return /node_modules\/(?:\.bin\/_?)?([^/]+)/.exec(text)?.[1];
}
