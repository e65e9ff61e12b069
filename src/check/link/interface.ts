// Parses a module with oxc, and lists its imports and exports.
import { parseSync, type EcmaScriptModule } from 'oxc-parser';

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
  const { errors, module } = parseSync(path, text, {
    lang,
    sourceType: 'module',
    showSemanticErrors: lang !== undefined,
  });
  return { ...fromRecord(module), error: errors[0]?.message };
}
