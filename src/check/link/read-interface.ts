import { parseSource } from '../../analyze/syntax/parse.js';
import { scriptsIn } from '../../formats/component.js';
import type { Module } from '../../model/plan.js';
import { isComponent } from '../../support/paths.js';
import { type ModuleInterface, parseInterface, type Source } from './interface.js';

function sourceOf({ path, newPath, typed, facts }: Module, text: string): Source {
  if (isComponent(path)) return { path: `${path}.tsx`, text: scriptsIn(path, text).text, lang: undefined };
  return { path: newPath, text, lang: typed ? undefined : facts.traits.needsCompiler ? 'jsx' : 'js' };
}

/** The imports and exports of a module's new text, or why it does not parse. */
export function readInterface(module: Module, text: string): ModuleInterface | string {
  const source = sourceOf(module, text);
  const result = parseInterface(source);
  if (result.error === undefined) return result;
  // oxc refuses Flow, and some of what tsc accepts. Babel parses both, so it gets the last word on such files.
  const isCompiled = module.typed || module.facts.traits.needsCompiler;
  const isValid =
    isCompiled && 'ast' in parseSource(isComponent(module.path) ? 'script.ts' : module.newPath, source.text);
  return isValid ? result : `it would not parse as a module: ${result.error}`;
}
