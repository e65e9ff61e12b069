// In TypeScript, `require()` returns `any`. Where an import would not type-check in its place, esmshift adds `as any`,
// which ESLint and Biome may forbid.
import { spanOf } from '../formats/nodes.js';
import { ScriptTree } from '../formats/settings/script-tree.js';

const castsIn = (text: string): number => text.match(/\bas any\b/g)?.length ?? 0;

/**
 * Passes each new line with `as any` through `addComment`, which adds the linter's suppression comment. Skips a line
 * that starts or ends inside a template literal or JSX text, where a comment would become part of the text.
 */
export function suppressNewCasts(
  path: string,
  before: string,
  text: string,
  addComment: (line: string) => string,
): string {
  if (castsIn(text) <= castsIn(before)) return text;
  const nodes = ScriptTree.parse(path, text)?.nodes() ?? [];
  const texts = nodes.filter(({ type }) => type === 'TemplateElement' || type === 'JSXText').map(spanOf);
  const isInText = (at: number): boolean => texts.some(({ start, end }) => start <= at && at <= end);
  return text.replace(/^.*\bas any\b.*$/gm, (line, at: number) =>
    before.includes(line) || isInText(at) || isInText(at + line.length) ? line : addComment(line),
  );
}
