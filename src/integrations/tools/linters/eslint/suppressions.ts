// Keeps typescript-eslint quiet about new code. `require()` returned `any`, so an import in its place may have gained
// `as any` or `// @ts-ignore`.
import { isObject } from '../../../../support/json-values.js';
import { suppressNewCasts } from '../../../casts.js';
import type { FilesContext } from '../../../types.js';
import type { Linting } from '../../../settings/eslint.js';
import type { File } from './files.js';
import { insert, applyEdits } from '../../../../text/edits.js';
import { syntaxOf } from '../../../syntax-used.js';

const ANY = '@typescript-eslint/no-explicit-any';
const IGNORING = ['ban-ts-comment', 'ban-ts-ignore', 'prefer-ts-expect-error'].map((it) => `@typescript-eslint/${it}`);

/**
 * Puts `eslint-disable-next-line` above each `// @ts-ignore` that is new. `hasOldNames`: the plugin is older
 * than version 3, and recommends `ban-ts-ignore` where later ones have `ban-ts-comment`.
 */
function suppressTsIgnore(before: string, text: string, linting: Linting, hasOldNames: boolean): string {
  const banning = IGNORING.filter((rule) => linting.rule(rule)).map((rule) =>
    hasOldNames ? rule.replace('ts-comment', 'ts-ignore') : rule,
  );
  if (banning.length === 0) return text;
  const comment = `// eslint-disable-next-line ${[...new Set(banning)].join(', ')}${text.includes('\r\n') ? '\r\n' : '\n'}`;
  return text.replace(/^\/\/ @ts-ignore\b.*/gm, (line) => (before.includes(line) ? line : comment + line));
}

function suppressCast(line: string): string {
  if (line.includes(ANY)) return line;
  if (line.includes('// eslint-disable-line ')) return line.replace('// eslint-disable-line ', `$&${ANY}, `);
  return line.includes('//') ? line : `${line} // eslint-disable-line ${ANY}`;
}

export function satisfyTypeScriptRules({ module, linting, text }: File, { draft, project }: FilesContext): void {
  const hasOldNames = !project.installed.satisfies('@typescript-eslint/eslint-plugin', '>=3', module.pkg);
  const [, options] = linting.rule('@typescript-eslint/typedef')?.value ?? [];
  // Under `typedef`, every variable needs a type, so the new one is `const __dirname: string`.
  const wantsTypes = isObject(options) && options.variableDeclaration;
  const before = project.files.textOf(module.path);
  const untyped = wantsTypes ? syntaxOf(module, text).variables('__dirname', '__filename') : [];
  const annotations = untyped.filter(({ isTyped }) => !isTyped).map(({ nameEnd }) => insert(nameEnd, ': string'));
  let edited = suppressTsIgnore(before, applyEdits(text, annotations), linting, hasOldNames);
  if (linting.rule(ANY) && !before.includes(`eslint-disable ${ANY}`))
    edited = suppressNewCasts(module.path, before, edited, suppressCast);
  if (edited !== text) draft.write(module.path, edited);
}
