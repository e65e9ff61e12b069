// Parses a module with oxc, and lists its imports and exports.
import type { EcmaScriptModule } from 'oxc-parser';
// The package's own `parseSync` also builds each comment, and keeps the syntax tree's text until a full garbage
// collection. Neither is needed here.
import { parseSync } from 'oxc-parser/src-js/bindings';

/** A module's new text, with what it takes to parse it. */
export interface Source {
  path: string;
  text: string;
  lang: 'js' | 'jsx' | undefined;
}

/** The static imports and exports of one ES module. */
export interface ModuleInterface {
  imports: { specifier: string; names: string[] }[];
  exports: string[];
  /** The specifiers of its `export * from`. */
  stars: string[];
  /** Why it does not parse. */
  error: string | undefined;
}

function fromRecord({ staticImports, staticExports }: EcmaScriptModule): Omit<ModuleInterface, 'error'> {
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

/** Uses oxc, not Babel as the analysis does, so that a second parser checks the result. It is also much faster. */
export function parseInterface({ path, text, lang }: Source): ModuleInterface {
  // Reading `program` frees its native memory.
  const {
    errors,
    module,
    program: _program,
  } = parseSync(path, text, {
    lang,
    sourceType: 'module',
    showSemanticErrors: lang !== undefined,
  });
  return { ...fromRecord(module), error: errors[0]?.message };
}
