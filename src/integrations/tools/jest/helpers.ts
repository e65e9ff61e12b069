import type { Style } from '../../../model/text.js';
import { inFolder } from '../../../support/paths.js';
import type { FilesContext } from '../../types.js';
import type { JestConfig } from './configs.js';

/** Code of ours, written as the project writes. */
function styled(code: string, { quote, semicolon, indent, eol }: Style): string {
  const requoted = quote === '"' ? code.replace(/^(?!\/\/).*/gm, (line) => line.replaceAll("'", '"')) : code;
  return requoted
    .replace(/;$/gm, semicolon)
    .replace(/^( {2})+/gm, (margin) => indent.repeat(margin.length / 2))
    .replaceAll('\n', eol);
}

/** Whether a `.js` file beside the package's package.json is an ES module after the run. */
export function isModulePackage({ pkg }: JestConfig, { plan }: FilesContext): boolean {
  const mode = plan.packages.get(pkg)?.mode;
  return mode === 'type' || mode === 'module';
}

/** Adds `jest.<name>.js` to the package, and gives its path. */
export function writeHelper(
  config: JestConfig,
  context: FilesContext,
  name: string,
  code: string,
  isEsm: boolean,
): string {
  const extension = isEsm === isModulePackage(config, context) ? 'js' : isEsm ? 'mjs' : 'cjs';
  const path = inFolder(config.pkg.folder, `jest.${name}.${extension}`);
  // No text could suit every project's rules.
  const isLinted = context.tools.commandsOf('eslint', 'standard', 'xo').length > 0;
  context.draft.write(path, styled((isLinted ? '/* eslint-disable */\n' : '') + code, context.style));
  return path;
}
