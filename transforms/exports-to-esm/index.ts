// Turns `module.exports`, `exports.x` and `export =` into the export shape that the plan chose.
import type { Assignment, ExportEquals } from '../../src/model/facts/index.js';
import { type Edge, edgeOf, type Shape } from '../../src/model/plan.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import type { Transform } from '../../src/rewrite/transform.js';
import { isIdentifierName } from '../../src/support/identifiers.js';
import { contains } from '../../src/text/edits.js';
import { type Pair, printExport } from '../../src/text/print.js';
import { DefaultWriter, redirect } from './default.js';
import { writeNamed } from './named.js';
import { importOwnExports, redirectSelfReads } from './own-exports.js';
import { reexportedLoads } from './reexports.js';
import { append, printRequireValue } from './tail.js';

export const exportsToEsm: Transform = {
  editSource(file) {
    const { shape, declaration } = file.module;
    const { exports, exportEquals } = file.facts;
    if (!file.isConverted) return;
    if (declaration && exportEquals) writeDeclaration(file, exportEquals);
    for (const statement of exports.redundant) file.removeStatement(statement);
    if (file.module.isNeedless === 'require-value' && file.facts.leftovers.requireValue)
      file.removeStatement(file.facts.leftovers.requireValue);
    redirectSelfReads(file);
    if (shape) writeShape(file, shape);
    if (shape?.requireValue) keepStarExports(file);
  },
};

/**
 * Node's lexer reads tsc's `__export(require('./dist'))` as `export *`, so importers could take those names already.
 */
function keepStarExports(file: SourceFile): void {
  const isCopied = ({ how, load: { span } }: Edge): boolean =>
    how === 'import' &&
    /^[\w.]*__export(Star)?\($/.test(file.text.slice(file.text.lastIndexOf('\n', span.start) + 1, span.start));
  const lines = file.module.edges
    .filter(isCopied)
    .map((edge) => `export * from ${file.sourceOf(edge)}${file.style.semicolon}`);
  append(file, lines);
}

/** `module.exports = require('./other')` becomes `export … from './other.js'`. */
function writeForward(
  file: SourceFile,
  { hasDefault, names, requireValue }: Shape,
  { statement, value }: Assignment,
): void {
  const edge = edgeOf(file.module, value);
  if (!edge) return;
  const pairs = ['default', ...names].map((name): Pair => [name, name]);
  if (requireValue) pairs.push(['default', 'module.exports']);
  const source = file.sourceOf(edge);
  file.reword(
    statement,
    hasDefault ? printExport(pairs, file.style, source) : `export * from ${source}${file.style.semicolon}`,
  );
}

/** `module.exports = { ...require('./a'), ...require('./b') }` becomes an `export * from` for each. */
function writeSpread(file: SourceFile, { statement, spreads = [] }: Assignment): void {
  const { style, module } = file;
  const edges = spreads.flatMap((index) => module.edges[index] ?? []);
  file.reword(statement, edges.map((edge) => `export * from ${file.sourceOf(edge)}${style.semicolon}`).join(style.eol));
}

/** A file with ES exports that also assigns `module.exports`, so that `require()` callers get a class or function. */
function writeMerged(file: SourceFile, { requireValue }: Shape, { statement, value, synced }: Assignment): void {
  if (!requireValue) return file.removeStatement(statement);
  const { style, facts, module } = file;
  const local = value.name ?? '';
  const repeated = facts.exports.members.filter(
    ({ name, value: it }) => synced && facts.esmExports.locals.some(([a, b]) => a === name && b === it.name),
  );
  for (const { span } of repeated) file.removeStatement(span);
  redirect(
    file,
    facts.exports.references.filter((it) => !repeated.some(({ span }) => contains(span, it))),
    local,
    module.typed,
  );
  file.reword(statement, printRequireValue(file, local));
  if (!synced) return;
  const namespace = importOwnExports(file);
  append(file, [
    `// require() gives ${local} itself, with the other exports as its properties.`,
    `Object.assign(${local}, ${namespace})${style.semicolon}`,
  ]);
}

/** Rewrites `export =` in the `.d.ts` file of a script that is now an ES module. */
function writeDeclaration(file: SourceFile, { statement, value, members }: ExportEquals): void {
  const { style, module } = file;
  const shape = module.describes?.shape;
  file.reword({ start: statement.start, end: value.start }, 'export default ');
  // Where `require()` still gives the old value, its callers have every member, even one that is no named export.
  const isOffered = ({ name, isValue }: ExportEquals['members'][number]): boolean =>
    name !== 'default' && (!isValue || !shape || shape.requireValue || shape.names.includes(name));
  const lines = members.filter(isOffered).flatMap(({ name }) => {
    const local = file.facts.topLevelNames.includes(name) ? file.names.fresh([`_${name}`]) : name;
    const alias = `import ${local} = ${value.name}.${name}${style.semicolon}`;
    return local === name ? [`export ${alias}`] : [alias, printExport([[local, name]], style)];
  });
  // A named export may be declared only as a member of the value's type, so take its type from there.
  for (const name of shape?.names.filter(
    (it) => value.name && isIdentifierName(it) && it !== 'default' && !members.some((member) => member.name === it),
  ) ?? []) {
    const local = file.names.fresh([name, `_${name}`]);
    const type = `typeof ${value.name} extends { ${name}: infer Member } ? Member : unknown`;
    const isDeclared = new RegExp(`\\b${name.replaceAll('$', '\\$')}\\??\\s*[(:<]`).test(file.text);
    if (isDeclared) lines.push(`${local === name ? 'export ' : ''}declare const ${local}: ${type}${style.semicolon}`);
    if (isDeclared && local !== name) lines.push(printExport([[local, name]], style));
  }
  if (shape?.requireValue && value.name && module.host.stringExports) lines.push(printRequireValue(file, value.name));
  append(file, lines, file.facts.statements.at(-1)?.start === statement.start);
}

function writeShape(file: SourceFile, shape: Shape): void {
  const { assignment } = file.facts.exports;
  if (shape.style === 'named') writeNamed(file, shape);
  else if (shape.style === 'merged' && assignment) writeMerged(file, shape, assignment);
  else if (shape.style === 'spread' && assignment) writeSpread(file, assignment);
  else if (shape.style === 'forward' && assignment && reexportedLoads(file).size > 0)
    writeForward(file, shape, assignment);
  else new DefaultWriter(file, shape).write();
}
