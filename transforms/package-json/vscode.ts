import { posix } from 'node:path';
import type { Extension } from '../../src/plan/index.js';
import { folderOf, inFolder, relativeSpecifier } from '../../src/support/paths.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { quoted } from '../../src/text/style.js';
import type { ManifestEditor } from './manifest.js';

/** Adds the two CommonJS files through which an older VS Code and an ES extension reach each other. */
export function wrapExtension(
  context: ProjectContext,
  editor: ManifestEditor,
  { entry, wrapper, shim }: Extension,
): void {
  const style = { ...context.style, ...entry.facts.style };
  const { semicolon: end, eol } = style;
  const write = (path: string, lines: string[]): void =>
    context.draft.write(path, lines.map((line) => line + eol).join(''));
  const api = quoted('vscode', style);
  const isUsed = [...context.plan.modules.values()].some(
    ({ format, edges }) => format === 'esm' && edges.some((it) => it.provided?.specifier && it.how !== 'require'),
  );
  if (shim && isUsed) {
    const code = entry.typed
      ? [`import vscode = require(${api})${end}`, `export = vscode${end}`]
      : [`module.exports = require(${api})${end}`];
    write(shim, ['// VS Code before 1.100 offers its API only to require().', ...code]);
  }
  if (!wrapper || entry.format !== 'esm') return;
  const real = quoted(`./${posix.basename(entry.newPath).replace(/\.tsx?$/, '.js')}`, style);
  const [declare, parameter, loose] = entry.typed
    ? ['export const ', 'context: unknown', ': Promise<any>']
    : ['exports.', 'context', ''];
  write(wrapper, [
    '// VS Code before 1.100 loads an extension with require(), so this file stands in for the ES module.',
    `const extension${loose} = import(${real})${end}`,
    '',
    `${declare}activate = async (${parameter}) => (await extension).activate?.(context)${end}`,
    `${declare}deactivate = async () => (await extension).deactivate?.()${end}`,
  ]);
  const built = inFolder(
    folderOf(context.tsconfigs.outputOf(entry.path) ?? entry.path),
    posix.basename(wrapper).replace(/ts$/, 'js'),
  );
  editor.set(['main'], relativeSpecifier(entry.pkg.folder, built));
}
