import { parseSync, type EcmaScriptModule } from 'oxc-parser';
import { parseSource } from '../analyze/syntax/parse.js';
import type { Module } from '../plan/index.js';

/** What one ES module takes from others and offers to them. */
export interface Interface {
  imports: { specifier: string; names: string[] }[];
  exports: string[];
  stars: string[];
}

function fromRecord({ staticImports, staticExports }: EcmaScriptModule): Interface {
  const nameOf = ({ kind, name }: { kind: string; name: string | null }): string[] =>
    kind === 'Default' ? ['default'] : name === null ? [] : [name];
  const exported = staticExports.flatMap(({ entries }) => entries);
  const imports = staticImports.map(({ moduleRequest, entries }) => ({
    specifier: moduleRequest.value,
    names: entries.flatMap((it) => nameOf(it.importName)),
  }));
  const reexports = exported.flatMap(({ moduleRequest, importName }) =>
    moduleRequest ? { specifier: moduleRequest.value, names: nameOf(importName) } : [],
  );
  return {
    imports: [...imports, ...reexports],
    exports: exported.flatMap(({ exportName }) => nameOf(exportName)),
    stars: exported.flatMap(({ moduleRequest, exportName }) =>
      moduleRequest && nameOf(exportName).length === 0 ? moduleRequest.value : [],
    ),
  };
}

/**
 * Reads a module's new text, or says why it does not parse. A second parser checks the work of the first, and a
 * native one does that in a fraction of the time.
 */
export function readInterface({ newPath, typed, facts }: Module, text: string): Interface | string {
  const isCompiled = typed || facts.traits.needsCompiler;
  const lang = typed ? undefined : isCompiled ? 'jsx' : 'js';
  const { errors, module } = parseSync(newPath, text, { lang, sourceType: 'module', showSemanticErrors: !typed });
  // Flow, and some of what tsc accepts, only Babel knows.
  const isValid = errors.length === 0 || (isCompiled && 'ast' in parseSource(newPath, text));
  return isValid ? fromRecord(module) : `it would not parse as a module: ${errors[0]?.message}`;
}
