import { isBundledRequire, type Edge } from '../../src/plan/index.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import type { Transform } from '../../src/rewrite/transform.js';
import { insert } from '../../src/text/edits.js';
import { printImport } from '../../src/text/print.js';
import { ClauseRewriter } from './clauses.js';
import { keepImportCall } from './import-calls.js';
import { ImportSet } from './import-set.js';
import { RequireRewriter } from './requires.js';

export const requireToImport: Transform = {
  editSource(file) {
    for (const edge of file.module.edges)
      if (takesDefaultFromBundler(edge)) file.edit(insert(edge.load.span.end, '.default'));
    const wasCompiled = file.module.status === 'open' && file.module.origin === 'transpiled' && file.module.host.node;
    for (const edge of file.module.edges) if (wasCompiled && edge.load.kind === 'dynamic') keepImportCall(file, edge);
    if (!file.isConverted) return;
    for (const edge of file.module.edges) {
      if (edge.load.kind === 'type') keepImportType(file, edge);
      if (edge.load.clause) new ClauseRewriter(file, edge, edge.load.clause).rewrite();
    }
    new RequireRewriter(file, new ImportSet(file)).rewrite();
    importJest(file);
  },
};

const takesDefaultFromBundler = (edge: Edge): boolean =>
  isBundledRequire(edge) &&
  edge.to?.shape?.hasDefault === true &&
  edge.to.shape.style !== 'merged' &&
  !edge.load.site?.bare;

/** In a type, `import('./x')` named the module's one value, which is now its default export. */
function keepImportType(file: SourceFile, { load, to }: Edge): void {
  const described = to?.describedBy ?? to;
  if (
    described?.status !== 'open' ||
    described.format !== 'esm' ||
    !/import\(\s*$/.test(file.text.slice(load.span.start, load.argument.start))
  )
    return;
  const [closing, member] =
    /^[^)]*\)(?=(\s*\.)?)/.exec(file.text.slice(load.argument.end, load.argument.end + 200)) ?? [];
  const isValue =
    described.facts.exportEquals !== undefined ||
    (described.shape?.hasDefault && described.shape.style !== 'named' && described.shape.style !== 'merged');
  // Types that JSDoc defines, and those that a declaration file exports again, keep their names.
  const hasOwnName = member !== undefined && (described.declaration || !described.typed);
  if (closing && isValue && !hasOwnName) file.edit(insert(load.argument.end + closing.length, '.default'));
}

/** Jest gives its `jest` object to CommonJS files only. */
function importJest(file: SourceFile): void {
  if (
    !file.module.host.jest ||
    !file.facts.freeNames.includes('jest') ||
    file.module.typed ||
    file.module.origin === 'native'
  )
    return;
  const statement = printImport({ named: [['jest', 'jest']] }, file.quote('@jest/globals'), file.style);
  file.header.addImport({ at: file.text.length, print: () => statement });
}
