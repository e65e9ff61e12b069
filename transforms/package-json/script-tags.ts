import { analyzeSource } from '../../src/analyze/index.js';
import { loadedWith } from '../../src/plan/browser.js';
import type { Module } from '../../src/plan/index.js';
import type { ScriptTag } from '../../src/project/page-scripts.js';
import type { Reference } from '../../src/project/references.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { contains, insert, replace } from '../../src/text/edits.js';
import type { Edit } from '../../src/model/text.js';

/** A file with neither CommonJS nor ES syntax runs as the classic script that it was. */
export const isBrowserModule = (module: Module | undefined): module is Module =>
  module?.host.browser === true &&
  module.status === 'open' &&
  module.format === 'esm' &&
  (module.facts.traits.commonjs || module.facts.traits.esm);

function asModule({ start, attributes }: ScriptTag): Edit {
  const type = attributes.get('type');
  return type && type.end > type.start ? replace(type, '"module"') : insert(start + '<script'.length, ' type="module"');
}

/** A module's names are its own, so those that the rest of the page uses are handed to it. */
function keepGlobals(text: string, { body }: ScriptTag, names: string[], usedByFiles: string[]): Edit[] {
  const words = new Set([...`${text.slice(0, body.start)} ${text.slice(body.end)}`.split(/[^\w$]+/), ...usedByFiles]);
  const shared = names.filter((name) => words.has(name));
  if (shared.length === 0) return [];
  const code = text.slice(body.start, body.end).trimEnd();
  const newline = /\r?\n[ \t]*(?=\S)/.exec(code)?.[0] ?? '\n';
  return [insert(body.start + code.length, `${newline}Object.assign(window, { ${shared.join(', ')} });`)];
}

/** A module runs only once the page is parsed, so later classic scripts that use its globals must wait too. */
export function tagEdits({ plan }: ProjectContext, text: string, tags: ScriptTag[], references: Reference[]): Edit[] {
  const moduleOf = (it?: Reference): Module | undefined => plan.modules.get(it?.sources[0] ?? '');
  const namesUsedBy = (modules: Set<Module>): string[] =>
    [...modules].flatMap(({ facts }) => [...facts.freeNames, ...facts.globalProperties]);
  const late = new Set<string>();
  return tags.flatMap((tag) => {
    if (tag.kind !== 'classic') return [];
    const module = moduleOf(references.find((it) => contains(tag, it)));
    if (isBrowserModule(module)) {
      for (const { facts } of loadedWith([module]))
        for (const name of [...facts.globalProperties, ...facts.sloppy.implicitGlobals.map((it) => it.name)])
          late.add(name);
      return asModule(tag);
    }
    return late.size > 0 ? delay(tag, module) : [];
  });

  function delay(tag: ScriptTag, module: Module | undefined): Edit[] {
    const isInline = !tag.attributes.has('src');
    const facts = isInline ? analyzeSource('inline.js', text.slice(tag.body.start, tag.body.end)) : module?.facts;
    if (!facts || ![...facts.freeNames, ...facts.globalProperties].some((name) => late.has(name))) return [];
    for (const name of [...facts.topLevelNames, ...facts.globalProperties]) late.add(name);
    if (!isInline)
      return tag.attributes.has('defer') || tag.attributes.has('async')
        ? []
        : [insert(tag.start + '<script'.length, ' defer')];
    const usedByFiles = namesUsedBy(loadedWith(references.flatMap((it) => moduleOf(it) ?? [])));
    return [asModule(tag), ...keepGlobals(text, tag, facts.topLevelNames, usedByFiles)];
  }
}
