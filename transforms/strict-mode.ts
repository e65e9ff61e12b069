// Removes `'use strict'`, and rewrites sloppy-mode code that an ES module rejects, such as `0755` or `var package`.
import type { SourceFile } from '../src/rewrite/source-file.js';
import type { Transform } from '../src/rewrite/transform.js';
import { replace } from '../src/text/edits.js';
import type { Edit, Span } from '../src/model/text.js';

/** The usual replacements for variable names that strict mode reserves. Any other gets a `_` at its end. */
const BETTER_NAMES = new Map([
  ['package', 'pkg'],
  ['interface', 'iface'],
  ['arguments', 'args'],
]);

const rename =
  (name: string, to: string) =>
  (site: Span & { shorthand: boolean }): Edit =>
    replace(site, site.shorthand ? `${name}: ${to}` : to);

export const strictMode: Transform = {
  editSource(file) {
    if (!file.isConverted) return;
    for (const directive of file.facts.directives) file.removeStatement(directive);
    makeStrict(file);
  },
};

/** Also runs when this transform is skipped: a file is strict as soon as another transform gives it ES syntax. */
export function makeStrict(file: SourceFile): void {
  file.editAll(file.facts.sloppy.fixes);
  renameReserved(file);
  declareImplicitGlobals(file);
}

function renameReserved(file: SourceFile): void {
  const chosen = new Map<string, string>();
  for (const { name, sites } of file.facts.sloppy.reserved) {
    const local = chosen.get(name) ?? file.names.fresh([BETTER_NAMES.get(name), `${name}_`], file.facts.innerNames);
    chosen.set(name, local);
    file.editAll(sites.map(rename(name, local)));
  }
}

/**
 * Assigning to an undeclared name throws in strict mode. A forgotten declaration, as in `for (i = 0; …)`, gets a `let`.
 * A name that other files may read, such as a capitalised `VERSION = '1.0'`, becomes `globalThis.VERSION`.
 */
function declareImplicitGlobals(file: SourceFile): void {
  const own: string[] = [];
  for (const { name, isScratch, sites } of file.facts.sloppy.implicitGlobals) {
    if (isScratch && !file.run.plan.graph.sharedGlobals.has(name) && !/^[A-Z]/.test(name)) own.push(name);
    else file.editAll(sites.map(rename(name, `globalThis.${name}`)));
  }
  if (own.length > 0) file.header.addSetup(`let ${own.join(', ')}${file.style.semicolon}`);
}
