import type { SourceFile } from '../src/rewrite/source-file.js';
import type { Transform } from '../src/rewrite/transform.js';
import { replace } from '../src/text/edits.js';
import type { Edit, Span } from '../src/model/text.js';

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

/** Also for any transform that gives a file its first ES syntax, since it is strict from then on. */
export function makeStrict(file: SourceFile): void {
  file.editAll(file.facts.sloppy.mends);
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

/** A forgotten declaration gets one; a name that others may read is assigned on `globalThis`. */
function declareImplicitGlobals(file: SourceFile): void {
  const own: string[] = [];
  for (const { name, isScratch, sites } of file.facts.sloppy.implicitGlobals) {
    if (isScratch && !file.run.plan.graph.sharedGlobals.has(name) && !/^[A-Z]/.test(name)) own.push(name);
    else file.editAll(sites.map(rename(name, `globalThis.${name}`)));
  }
  if (own.length > 0) file.header.addSetup(`let ${own.join(', ')}${file.style.semicolon}`);
}
