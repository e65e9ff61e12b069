// `require` gave `any` in TypeScript, so a cast stands for it, and linters need to be told.
import { spanOf } from '../formats/nodes.js';
import { ScriptTree } from '../formats/settings/script-tree.js';

const castsIn = (text: string): number => text.match(/\bas any\b/g)?.length ?? 0;

/** Gives each line that has gained a cast to `excuse`, but for those where a comment would become part of a text. */
export function suppressNewCasts(path: string, before: string, text: string, excuse: (line: string) => string): string {
  if (castsIn(text) <= castsIn(before)) return text;
  const nodes = ScriptTree.parse(path, text)?.nodes() ?? [];
  const texts = nodes.filter(({ type }) => type === 'TemplateElement' || type === 'JSXText').map(spanOf);
  const isInText = (at: number): boolean => texts.some(({ start, end }) => start <= at && at <= end);
  return text.replace(/^.*\bas any\b.*$/gm, (line, at: number) =>
    before.includes(line) || isInText(at) || isInText(at + line.length) ? line : excuse(line),
  );
}
