// Writes the helper files that integrations add to a project, such as `ts-node.register.mjs`.
import type { Style } from '../model/text.js';
import { isChecked } from './settings/prettier.js';
import type { FilesContext } from './types.js';

/** In esmshift's own templates, each top-level statement starts a line with a lower-case letter. */
const STATEMENT_START = /^(?=[a-z])/gm;

function styled(code: string, { quote, semicolon, indent, eol }: Style): string {
  const requoted = quote === '"' ? code.replace(/^(?!\/\/).*/gm, (line) => line.replaceAll("'", '"')) : code;
  return requoted
    .replace(/;$/gm, semicolon)
    .replace(/^( {2})+/gm, (margin) => indent.repeat(margin.length / 2))
    .replaceAll('\n', eol);
}

/** Writes a helper file in the project's style, and exempts it from ESLint and Prettier where a script checks those. */
export function writeOwnCode({ tools, draft, style }: FilesContext, path: string, code: string): void {
  // No one text could pass every project's lint rules.
  const isLinted = tools.commandsOf('eslint', 'standard', 'xo').length > 0;
  // Under `--verify`, the project's Prettier formats it.
  const isFormatted =
    !tools.options.verify && (isChecked(tools, path) || isChecked(tools, path.replace(/\.[cm]js$/, '.js')));
  const body = isFormatted ? code.replace(STATEMENT_START, '// prettier-ignore\n') : code;
  draft.write(path, styled((isLinted ? '/* eslint-disable */\n' : '') + body, style));
}
