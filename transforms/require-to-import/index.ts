// Turns requires into imports, and corrects existing imports that Node would run differently than tsc or Babel did.
import { type Edge, isConverted, type Module } from '../../src/model/plan.js';
import { calledNamespaceOf, claimsOn, followsNodeRules } from '../../src/model/queries.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import type { Transform } from '../../src/rewrite/transform.js';
import { insert } from '../../src/text/edits.js';
import { printImport } from '../../src/text/print.js';
import { ClauseRewriter } from './clauses.js';
import { keepImportCall } from './import-calls.js';
import { addRequiredTypeKeywords } from './kept-types.js';
import { RequireRewriter } from './requires.js';

export const requireToImport: Transform = {
  editSource(file) {
    // A `require` that stays now gets an ES module's namespace, and the old value is its `default`.
    for (const edge of file.module.edges) if (edge.unwraps) file.edit(insert(edge.load.span.end, '.default'));
    const { status, origin } = file.module;
    const wasCompiled =
      status === 'open' &&
      origin === 'transpiled' &&
      followsNodeRules(file.module) &&
      !file.run.rules.isKept(file.module);
    for (const edge of file.module.edges) if (wasCompiled && edge.load.kind === 'dynamic') keepImportCall(file, edge);
    if (!file.isConverted) return wasCompiled ? keepNamespacesCallable(file) : undefined;
    rewriteImports(file);
    dropUnusedPathStatements(file);
    new RequireRewriter(file).rewrite();
    declareProvided(file);
    addRequiredTypeKeywords(file);
  },
};

function rewriteImports(file: SourceFile): void {
  for (const edge of file.module.edges) {
    if (edge.load.kind === 'type') keepImportType(file, edge);
    if (edge.load.clause && !file.isGone(edge.load.span)) new ClauseRewriter(file, edge, edge.load.clause).rewrite();
  }
}

function dropUnusedPathStatements(file: SourceFile): void {
  for (const statement of file.unusedPathStatements()) {
    file.removeStatement(statement);
    file.header.skip(statement);
  }
}

/**
 * In a file that stays CommonJS, `import * as request` that is called becomes `import request = require(…)`. A test
 * runner now compiles it with `esModuleInterop`, under which a namespace cannot be called.
 */
function keepNamespacesCallable(file: SourceFile): void {
  const { typed, host, config, edges } = file.module;
  if (!typed || !host.compiled || config?.esModuleInterop !== false) return;
  for (const edge of edges) {
    const binding = calledNamespaceOf(edge);
    if (!binding) continue;
    file.replacedImports.add(edge.load.span.start);
    file.reword(edge.load.span, `import ${binding.local} = require(${file.sourceOf(edge)})${file.style.semicolon}`);
  }
}

const hasOneValue = ({ facts, shape }: Module): boolean =>
  facts.exportEquals !== undefined ||
  (shape?.hasDefault === true && shape.style !== 'named' && shape.style !== 'merged');

/** In a type, `import('./x')` named the module's one value, which is now its default export. */
function keepImportType(file: SourceFile, { load: { span, argument }, to }: Edge): void {
  const described = to?.describedBy ?? to;
  if (!described || !isConverted(described) || !/import\(\s*$/.test(file.text.slice(span.start, argument.start)))
    return;
  const [closing, member] = /^[^)]*\)(?=(\s*\.)?)/.exec(file.text.slice(argument.end, argument.end + 200)) ?? [];
  // Types that JSDoc defines, and those that a declaration file exports again, keep their names.
  const hasOwnName = member !== undefined && (described.declaration || !described.typed);
  if (closing && hasOneValue(described) && !hasOwnName) file.edit(insert(argument.end + closing.length, '.default'));
}

/** Jest gives CommonJS files a `jest` variable. An ES module takes it from `@jest/globals` or from `import.meta`. */
function declareProvided(file: SourceFile): void {
  const { style } = file;
  for (const [name, from] of new Map(claimsOn(file.module, 'provides').map((it) => [it.name, it.from]))) {
    if (from === undefined)
      file.header.addSetup(
        `const { ${name} } = import.meta${file.module.typed ? ' as unknown as typeof globalThis' : ''}${style.semicolon}`,
      );
    else
      file.header.addImport({
        at: file.text.length,
        print: () => printImport({ named: [[name, name]] }, file.quote(from), style),
      });
  }
}
