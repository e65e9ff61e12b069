// For a file that reads its own exports, which an ES module does by importing itself.
import { posix } from 'node:path';
import { usesOf } from '../../src/model/queries.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { once } from '../../src/support/lazily.js';
import { replace } from '../../src/text/edits.js';
import { printImport, printMember } from '../../src/text/print.js';

/** Makes a file import its own namespace, and returns the variable. */
export function importOwnExports(file: SourceFile): string {
  const namespace = file.names.fresh(['ownExports'], file.facts.innerNames);
  const own = `./${posix.basename(file.module.newPath).replace(/\.([cm]?)tsx?$/, '.$1js')}`;
  file.header.addImport({
    at: file.text.length,
    print: () => printImport({ namespace, named: [] }, file.quote(own), file.style),
  });
  return namespace;
}

/**
 * In a file that has ES exports, `exports.now` becomes the variable `now`. If an importer replaces that member, as a
 * test compiled to CommonJS may with `jest.spyOn(clock, 'now')`, it is read from the file's own namespace instead.
 */
export function redirectSelfReads(file: SourceFile): void {
  const { selfReads } = file.facts.exports;
  if (!selfReads) return;
  const replaced = new Set(file.module.importers.flatMap(usesOf).flatMap(({ writes }) => writes));
  const namespace = once(() => importOwnExports(file));
  const untypedIf = (isNeeded: boolean, code: string): string =>
    isNeeded && file.module.typed ? `(${code} as any)` : code;
  for (const read of selfReads) {
    const local = replaced.has(read.name) || replaced.has('*') ? undefined : read.local;
    const code = file.facts.esmExports.names.includes(read.name)
      ? untypedIf(read.isFollowed, local ?? printMember(namespace(), read.name, file.style))
      : printMember(untypedIf(true, namespace()), read.name, file.style);
    const needsSemicolon = code.startsWith('(') && read.startsStatement && !file.style.semicolon;
    file.edit(replace(read, needsSemicolon ? `;${code}` : code));
  }
}
