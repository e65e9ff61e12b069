// Writes the small files that Jest needs after a migration, such as `jest.import-meta.js`.
import { inFolder } from '../../../../support/paths.js';
import { writeOwnCode } from '../../../own-code.js';
import type { FilesContext } from '../../../types.js';
import type { JestConfig } from './configs.js';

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
  // Without the comment, the helper would count against a coverage threshold.
  writeOwnCode(context, path, `/* istanbul ignore file */\n${code}`);
  return path;
}
