// What stood for `require`'s `any` in TypeScript, and the comments that let it pass the linter.
import { isObject } from '../../../support/json-values.js';
import { UNTYPED } from '../../../text/print.js';
import type { FilesContext } from '../../types.js';
import type { Linting } from './configs.js';
import type { File } from './files.js';

const ANY = '@typescript-eslint/no-explicit-any';
const IGNORING = ['ban-ts-comment', 'ban-ts-ignore', 'prefer-ts-expect-error'].map((it) => `@typescript-eslint/${it}`);

const castsIn = (text: string): number => text.match(/\bas any\b/g)?.length ?? 0;

/** `hasOldNames`: the plugin is older than version 3, and recommends `ban-ts-ignore`. */
function withExcuses(text: string, before: string, linting: Linting, hasOldNames: boolean): string {
  const banning = before.includes(UNTYPED)
    ? []
    : IGNORING.filter((rule) => linting.rule(rule)).map((rule) =>
        hasOldNames ? rule.replace('ts-comment', 'ts-ignore') : rule,
      );
  const hasNewCasts = castsIn(text) > castsIn(before) && linting.rule(ANY) && !before.includes(`eslint-disable ${ANY}`);
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  return text.replace(/^.+$/gm, (line) => {
    if (line === UNTYPED && banning.length > 0)
      return `// eslint-disable-next-line ${[...new Set(banning)].join(', ')}${eol}${line}`;
    if (!hasNewCasts || castsIn(line) === 0 || before.includes(line) || line.includes(ANY)) return line;
    if (line.includes('// eslint-disable-line ')) return line.replace('// eslint-disable-line ', `$&${ANY}, `);
    return line.includes('//') ? line : `${line} // eslint-disable-line ${ANY}`;
  });
}

export function suitTypedRules({ module, linting, text }: File, { draft, project }: FilesContext): void {
  const hasOldNames = !project.installed.satisfies('@typescript-eslint/eslint-plugin', '>=3', module.pkg);
  const [, options] = linting.rule('@typescript-eslint/typedef')?.value ?? [];
  // A project that wants a type on every variable gets one on those that stand for CommonJS's.
  const wantsTypes = isObject(options) && options.variableDeclaration;
  const annotated = wantsTypes ? text.replace(/^const __(dir|file)name(?= =)/gm, '$&: string') : text;
  const excused = withExcuses(annotated, project.files.textOf(module.path), linting, hasOldNames);
  if (excused !== text) draft.write(module.path, excused);
}
