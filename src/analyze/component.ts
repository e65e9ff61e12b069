import type { FileFacts } from '../model/facts/index.js';

/** The facts of a component, from those of its scripts. Its markup may do anything with what they import. */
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
  // Its compiler adds the default export where the scripts have none.
  if (facts.exports.form === 'none' && !facts.esmExports.names.includes('default'))
    facts.esmExports.names.push('default');
  return {
    ...facts,
    traits: { ...facts.traits, needsCompiler: true },
    innerNames: [...facts.innerNames, ...words],
  };
}
