// Helpers for the exports that are added at the end of a file.
import { namesFor } from '../../src/rewrite/names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { isVariableName } from '../../src/support/identifiers.js';
import { insert } from '../../src/text/edits.js';
import { lineTail } from '../../src/text/layout.js';
import { printExport } from '../../src/text/print.js';

/** Adds statements after the file's last one; `joined` leaves out the blank line before them. */
export function append(file: SourceFile, lines: string[], joined = false): void {
  const { text, facts, style } = file;
  if (lines.length === 0) return;
  const code = lines.join(style.eol);
  const end = Math.max(facts.statements.at(-1)?.end ?? 0, facts.guards.at(-1)?.statement.end ?? 0);
  if (end > 0) return file.edit(insert(lineTail(text, end) ?? end, style.eol + (joined ? '' : style.eol) + code));
  file.edit(insert(text.length, /(^|\n)$/.test(text) ? code + style.eol : style.eol + code));
}

/**
 * A name for a module's own exports object, after its file. One named by a reserved word, as `delete.js`, gets
 * `handler`.
 */
export function objectName(file: SourceFile): string {
  const { path, pkg } = file.module;
  const { base } = namesFor(`${pkg.manifest.name ?? 'api'}/${path.slice(pkg.folder.length)}`);
  return file.names.fresh(
    [base, base.length > 1 && !isVariableName(base) ? 'handler' : undefined, `${base}Exports`, 'moduleExports'],
    file.facts.exports.visible,
  );
}

/** `export { local as 'module.exports' }`, which makes `require()` return the value itself and not the namespace. */
export const printRequireValue = (file: SourceFile, local: string): string =>
  printExport([[local, 'module.exports']], file.style);
