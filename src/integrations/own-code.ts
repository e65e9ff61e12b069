// The helper files that integrations add to a project.
import type { Style } from '../model/text.js';
import { isChecked } from './settings/prettier.js';
import type { FilesContext } from './types.js';

const STATEMENT_START = /^(?=[a-z])/gm;

function styled(code: string, { quote, semicolon, indent, eol }: Style): string {
  const requoted = quote === '"' ? code.replace(/^(?!\/\/).*/gm, (line) => line.replaceAll("'", '"')) : code;
  return requoted
    .replace(/;$/gm, semicolon)
    .replace(/^( {2})+/gm, (margin) => indent.repeat(margin.length / 2))
    .replaceAll('\n', eol);
}

/** Writes code of ours as the project writes. */
export function writeOwnCode({ tools, draft, style }: FilesContext, path: string, code: string): void {
  // No text could suit every project's rules.
  const isLinted = tools.commandsOf('eslint', 'standard', 'xo').length > 0;
  // Under `--verify`, the project's Prettier formats it.
  const isFormatted =
    !tools.options.verify && (isChecked(tools, path) || isChecked(tools, path.replace(/\.[cm]js$/, '.js')));
  const body = isFormatted ? code.replace(STATEMENT_START, '// prettier-ignore\n') : code;
  draft.write(path, styled((isLinted ? '/* eslint-disable */\n' : '') + body, style));
}
