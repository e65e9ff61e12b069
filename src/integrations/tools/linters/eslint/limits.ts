// Claims which new syntax a file may use without failing ESLint's parser or its rules.
import type { Abilities } from '../../../../model/claims.js';
import { isObject } from '../../../../support/json-values.js';
import { isTypeScript } from '../../../../support/paths.js';
import type { ReadContext, Toolbox } from '../../../types.js';
import { hasLintConfig, type Linting, lintingOf } from '../../../settings/eslint.js';
import { PARSER_FILE } from './parser.js';

const ALPHABETICAL = ['simple-import-sort/imports', 'sort-imports', 'perfectionist/sort-imports'];

/** The rule that sorts imports by their text, if one is on. */
export function sortingRule(linting: Linting): string | undefined {
  const [, options] = linting.rule('import/order')?.value ?? [];
  const sortsLines = (name: string): boolean => {
    const [severity, own] = linting.rule(name)?.value ?? [];
    return severity !== undefined && !(isObject(own) && own.ignoreDeclarationSort);
  };
  return isObject(options) && options.alphabetize ? 'import/order' : ALPHABETICAL.find(sortsLines);
}

/** The syntax that espree, ESLint's default parser, knows in each version of ESLint. */
export const limitsOfEspree = (is: (range: string) => boolean): Partial<Abilities> => ({
  importMeta: is('>=7.2'),
  topLevelAwait: is('>=8'),
  stringExports: is('>=8.7'),
  attributes: is('>=9.14'),
});

function limitsOf({ installed }: Toolbox, linting: Linting, path: string): Partial<Abilities> {
  const { pkg, form } = linting.outermost;
  const has = (name: string, range: string): boolean => installed.satisfies(name, range, pkg);
  const parser = linting.find(['parser']).value?.text ?? '';
  const ofRules = {
    repeatedImports: !['import/no-duplicates', 'no-duplicate-imports'].some((name) => linting.rule(name)),
    // `node:fs` sorts elsewhere than `fs`, and eslint-plugin-import knows the prefix only from 2.23.
    nodePrefix: sortingRule(linting) === undefined && has('eslint-plugin-import', '>=2.23'),
    // From this version, eslint-plugin-n refuses `import.meta.dirname` as experimental before Node 22.16.
    dirname: !(linting.rule('n/no-unsupported-features/node-builtins') && has('eslint-plugin-n', '>=17.18')),
  };
  if (parser.includes('babel-eslint'))
    return { ...ofRules, attributes: false, stringExports: false, topLevelAwait: false };
  if (parser.includes('@typescript-eslint') && !isTypeScript(path))
    return { ...ofRules, attributes: has('typescript', '>=5.3'), stringExports: has('typescript', '>=5.6') };
  if ((linting.hasOwnParser && !parser.endsWith(PARSER_FILE)) || isTypeScript(path)) return ofRules;
  const limits = limitsOfEspree((range) => has('eslint', range));
  // An eslintrc can be given the parser in `parser.ts`, which makes up for these two.
  return { ...limits, ...ofRules, ...(form === 'eslintrc' && { importMeta: true, stringExports: true }) };
}

export function claimLimits({ project, tools, claim }: ReadContext): void {
  for (const path of hasLintConfig(tools) ? project.sources : []) {
    const linting = lintingOf(tools, path);
    if (linting)
      claim({ tool: 'ESLint', file: linting.nearest.home.file }, [path], {
        kind: 'parses',
        limits: limitsOf(tools, linting, path),
      });
  }
}
