import type { FileFacts } from '../model/facts/index.js';

/**
 * The facts of a Vue, Svelte, Astro or MDX file, from those of its scripts. The markup is not parsed, so an imported
 * name that occurs in it is assumed to be used as a whole value.
 */
export function withMarkup(facts: FileFacts, markup: string): FileFacts {
  const words = new Set(markup.match(/[\w$]+/g));
  for (const { clause, site, use } of facts.loads) {
    if (words.has(site?.declarator?.name ?? '')) use.shared = true;
    for (const binding of clause?.bindings ?? []) {
      if (!words.has(binding.local)) continue;
      Object.assign(binding, { usedAsValue: true, references: undefined });
      binding.use.shared = true;
    }
  }
  // The framework's compiler adds the default export where the scripts have none.
  if (facts.exports.form === 'none' && !facts.esmExports.names.includes('default'))
    facts.esmExports.names.push('default');
  return {
    ...facts,
    traits: { ...facts.traits, needsCompiler: true },
    innerNames: [...facts.innerNames, ...words],
  };
}
