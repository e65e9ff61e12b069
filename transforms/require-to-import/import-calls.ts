// Keeps `import()` working in code where tsc or Babel used to compile it to `require`.
import type { View } from '../../src/model/graph.js';
import type { Edge } from '../../src/model/plan.js';
import { isComputedCompiledImport } from '../../src/model/queries.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { insert, replace } from '../../src/text/edits.js';
import { printJsonAttribute, printRecord } from '../../src/text/print.js';

/** Makes a real `import()` resolve to what the compiled one did: the value of `require`, with all its members. */
export function keepImportCall(file: SourceFile, edge: Edge): void {
  const { view, load, how } = edge;
  if (how === 'require') return callRequire(file, edge);
  if (isComputedCompiledImport(edge)) return resolveFirst(file, edge);
  if (view?.whole !== 'default') return;
  if (file.needsJsonAttribute(edge) && !load.hasAttributes) {
    file.edit(insert(load.argument.end, `, ${printRecord([['with', printJsonAttribute(file.style)]], file.style)}`));
  }
  const pick = pickFor(edge, view);
  if (pick) file.edit(insert(load.span.end, `.then((m) => ${pick})`));
}

/** What to take from the namespace `m`, where the code cannot use it as it is. */
function pickFor(edge: Edge, view: View): string | undefined {
  const { reads, shared, escapes, called } = edge.load.use;
  const takesWhole = reads.includes('default') && !view.transpiled;
  const isOffered = (name: string): boolean => view.has(name) || (name === 'default' && takesWhole);
  const isPassedOn = (shared || escapes) && (view.transpiled || view.json || edge.from.typed);
  if (!called && !isPassedOn && reads.every(isOffered)) return undefined;
  // Under `esModuleInterop`, tsc gave a copy of the members, with the whole value as its `default`.
  const wasCopied = isPassedOn && !view.transpiled && edge.from.config?.esModuleInterop === true;
  return takesWhole || wasCopied ? '({ ...m.default, default: m.default })' : 'm.default';
}

/**
 * For `import(name)` with an unknown name: a helper finds the file with `require.resolve`, as before, and then calls a
 * real `import()`, which can also load an ESM-only package.
 */
function resolveFirst(file: SourceFile, { load, from, candidates }: Edge): void {
  const { indent, eol, semicolon } = file.style;
  const name = file.names.once('importModule', ['importModule']);
  const hasRequire = !file.isConverted || from.host.onlyCompiled;
  const resolver = hasRequire ? 'require' : `${file.builtin('createRequire', 'module')}(import.meta.url)`;
  // Jest compiles `import()` to `require`, which takes no URL. Only a Windows path needs to be one.
  const url = from.host.compiled
    ? `file.replace(/^(?=[a-z]:)/i, ${file.quote('file:///')})`
    : `${file.builtin('isAbsolute', 'path')}(file) ? ${file.builtin('pathToFileURL', 'url')}(file).href : file`;
  const mayBeJson = candidates.length === 0 && !/\.[cm]?js$/.test(load.suffix ?? '');
  const json =
    mayBeJson &&
    `file.endsWith(${file.quote('.json')}) ? { default: JSON.parse(${file.builtin('readFileSync', 'fs')}(file, ${file.quote('utf8')})) } : `;
  const lines = [
    '// The name may lack its extension or be a folder, and a CommonJS module has its members behind `default`.',
    `async function ${name}(specifier: string): Promise<any> {`,
    `${indent}const file = ${resolver}.resolve(specifier)${semicolon}`,
    `${indent}const loaded = ${json || ''}await import(${url})${semicolon}`,
    `${indent}return loaded.default?.__esModule ? loaded.default : { ...loaded.default, ...loaded }${semicolon}`,
    '}',
  ];
  file.header.addSetup(eol + lines.join(eol));
  file.edit(replace({ start: load.span.start, end: load.span.start + 'import'.length }, name));
}

/** For an `import()` that must stay a `require`: its name may lack an extension, or Node may miss some members. */
function callRequire(file: SourceFile, { load }: Edge): void {
  const { indent, eol, semicolon } = file.style;
  const name = file.names.once('importCompiled', ['importCompiled']);
  if (file.isConverted) file.declareRequire();
  const lines = [
    '// What import() used to be compiled to.',
    `async function ${name}(specifier: string): Promise<any> {`,
    `${indent}return require(await specifier)${semicolon}`,
    '}',
  ];
  file.header.addSetup(eol + lines.join(eol));
  file.edit(replace({ start: load.span.start, end: load.span.start + 'import'.length }, name));
}
