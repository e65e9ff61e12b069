import { isBundledRequire, type Edge } from '../../src/plan/index.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import type { Transform } from '../../src/rewrite/transform.js';
import { insert } from '../../src/text/edits.js';
import { printImport, printJsonAttribute, printRecord } from '../../src/text/print.js';
import { ClauseRewriter } from './clauses.js';
import { ImportSet } from './import-set.js';
import { RequireRewriter } from './requires.js';

export const requireToImport: Transform = {
  editSource(file) {
    for (const edge of file.module.edges)
      if (takesDefaultFromBundler(edge)) file.edit(insert(edge.load.span.end, '.default'));
    if (!file.isConverted) return;
    for (const edge of file.module.edges) {
      if (edge.load.kind === 'type') keepImportType(file, edge);
      if (edge.load.clause) new ClauseRewriter(file, edge, edge.load.clause).rewrite();
      if (edge.load.kind === 'dynamic' && file.module.origin === 'transpiled' && file.module.host.node)
        keepImportCall(file, edge);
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

/** A compiled `import()` resolved to what `require` gave, members and all. */
function keepImportCall(file: SourceFile, edge: Edge): void {
  const { view, load } = edge;
  if (view?.whole !== 'default') return;
  if (file.needsJsonAttribute(edge) && !load.hasAttributes) {
    file.edit(insert(load.argument.end, `, ${printRecord([['with', printJsonAttribute(file.style)]], file.style)}`));
  }
  const { reads, shared, escapes, called } = load.use;
  const takesWhole = reads.includes('default') && !view.transpiled;
  const isEnough =
    !called &&
    !((shared || escapes) && view.transpiled) &&
    reads.every((name) => view.has(name) || (name === 'default' && takesWhole));
  if (isEnough) return;
  file.edit(
    insert(
      load.span.end,
      takesWhole ? '.then((m) => ({ ...m.default, default: m.default }))' : '.then((m) => m.default)',
    ),
  );
}

/** Jest gives its `jest` object to CommonJS files only. */
function importJest(file: SourceFile): void {
  if (!file.module.host.jest || !file.facts.freeNames.includes('jest') || file.module.origin === 'native') return;
  const statement = printImport({ named: [['jest', 'jest']] }, file.quote('@jest/globals'), file.style);
  file.header.addImport({ at: file.text.length, print: () => statement });
}
