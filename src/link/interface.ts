import { parseSync, type EcmaScriptModule } from 'oxc-parser';
import { parseSource } from '../analyze/syntax/parse.js';
import type { Module } from '../plan/index.js';
import type { Span } from '../text/edits.js';

/** How far edits are expected to have moved a body. One that has moved further is simply parsed again. */
const SEARCH_RANGE = 4000;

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

/** A function body that is still there to the letter has been parsed already, and most of a file is such bodies. */
function withoutUnchanged(bodies: Span[], before: string, after: string): string {
  let [rest, from, shift] = ['', 0, 0];
  for (const { start, end } of bodies) {
    const body = before.slice(start, end);
    const near = Math.max(from, start + shift - SEARCH_RANGE);
    const at = after.startsWith(body, start + shift)
      ? start + shift
      : near + after.slice(near, end + shift + SEARCH_RANGE).indexOf(body);
    if (at < near) continue;
    [rest, from, shift] = [`${rest}${after.slice(from, at)}{}`, at + body.length, at - start];
  }
  return rest + after.slice(from);
}

/**
 * Reads a module's new text, or says why it does not parse. A second parser checks the work of the first, and a
 * native one does that in a fraction of the time.
 */
export function readInterface({ newPath, typed, facts }: Module, before: string, after: string): Interface | string {
  const text = withoutUnchanged(facts.validBodies, before, after);
  const isCompiled = typed || facts.traits.needsCompiler;
  const lang = typed ? undefined : isCompiled ? 'jsx' : 'js';
  const { errors, module } = parseSync(newPath, text, { lang, sourceType: 'module', showSemanticErrors: !typed });
  // Flow, and some of what tsc accepts, only Babel knows.
  const isValid = errors.length === 0 || (isCompiled && 'ast' in parseSource(newPath, text));
  return isValid ? fromRecord(module) : `it would not parse as a module: ${errors[0]?.message}`;
}
