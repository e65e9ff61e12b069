// Edits a page's `<script>` tags: converted scripts get `type="module"`, and those that depend on them are deferred.
import { analyzeSource } from '../../../../analyze/index.js';
import type { ScriptTag } from '../../../../formats/html.js';
import type { Module, Plan } from '../../../../model/plan.js';
import { loadedBy } from '../../../../model/queries.js';
import type { Edit } from '../../../../model/text.js';
import { reachable } from '../../../../support/graphs.js';
import { insert, replace } from '../../../../text/edits.js';
import type { Page } from './pages.js';

/** The modules that a page or worker loads along with some entries. */
export const loadedWith = (entries: Module[]): Set<Module> => reachable(entries, loadedBy<Module>);

/** Whether a browser must load the file as a module. One with neither CommonJS nor ES syntax stays a classic script. */
export const isBrowserModule = (module: Module | undefined): module is Module =>
  module?.host.browser === true &&
  module.status === 'open' &&
  module.format === 'esm' &&
  (module.facts.traits.commonjs || module.facts.traits.esm);

function asModule({ start, attributes }: ScriptTag): Edit {
  const type = attributes.get('type')?.span;
  return type && type.end > type.start ? replace(type, '"module"') : insert(start + '<script'.length, ' type="module"');
}

/**
 * An inline script that becomes a module no longer makes globals of its top-level names. Those that the rest of the
 * page uses are put back with `Object.assign(window, { start })`.
 */
function keepGlobals(text: string, { body }: ScriptTag, names: string[], usedByFiles: string[]): Edit[] {
  const words = new Set([...`${text.slice(0, body.start)} ${text.slice(body.end)}`.split(/[^\w$]+/), ...usedByFiles]);
  const shared = names.filter((name) => words.has(name));
  if (shared.length === 0) return [];
  const code = text.slice(body.start, body.end).trimEnd();
  const newline = /\r?\n[ \t]*(?=\S)/.exec(code)?.[0] ?? '\n';
  return [insert(body.start + code.length, `${newline}Object.assign(window, { ${shared.join(', ')} });`)];
}

/**
 * The edits to a page's tags. A module runs only once the page is parsed, so a later classic script that uses its
 * globals must wait too: it gets `defer`, or `type="module"` if it is inline, where `defer` has no effect.
 */
export function tagEdits(plan: Plan, { text, tags, scripts }: Page, loaded: Set<Module>): Edit[] {
  const namesUsedBy = (modules: Set<Module>): string[] =>
    [...modules].flatMap(({ facts }) => [...facts.freeNames, ...facts.globalProperties]);
  const lateGlobals = new Set<string>();
  return tags.flatMap((tag) => {
    if (tag.kind !== 'classic') return [];
    const module = plan.modules.get(scripts.get(tag)?.source ?? '');
    if (isBrowserModule(module)) {
      for (const { facts } of loadedWith([module]))
        for (const name of [...facts.globalProperties, ...facts.sloppy.implicitGlobals.map((it) => it.name)])
          lateGlobals.add(name);
      return asModule(tag);
    }
    return lateGlobals.size > 0 ? delay(tag, module) : [];
  });

  function delay(tag: ScriptTag, module: Module | undefined): Edit[] {
    const isInline = !tag.attributes.has('src');
    const facts = isInline ? analyzeSource('inline.js', text.slice(tag.body.start, tag.body.end)) : module?.facts;
    if (!facts || ![...facts.freeNames, ...facts.globalProperties].some((name) => lateGlobals.has(name))) return [];
    for (const name of [...facts.topLevelNames, ...facts.globalProperties]) lateGlobals.add(name);
    if (!isInline)
      return tag.attributes.has('defer') || tag.attributes.has('async')
        ? []
        : [insert(tag.start + '<script'.length, ' defer')];
    return [asModule(tag), ...keepGlobals(text, tag, facts.topLevelNames, namesUsedBy(loaded))];
  }
}
