// How compilers mark CommonJS that was an ES module.

const MARK_OR_VALUE = /\bexports(?:, *['"]|\.)__esModule\b|^module\.exports = (?!.*\bexports\b(?![.[]))/gm;

/** esbuild's and Rollup's ways. */
const HIDDEN_MARK = /^module\.exports = __toCommonJS\(|\bdefineProperties\(exports, ?\{\s*__esModule\b/m;

export const BUNDLED_DEFAULT = /^__export\(\w+, \{[^}]*?\bdefault: \(\) =>/m;

/** A later `module.exports = exports.default` leaves the mark behind. */
export function dropsMark(text: string): boolean {
  const [first, ...rest] = text.match(MARK_OR_VALUE) ?? [];
  return first?.includes('__esModule') === true && rest.at(-1)?.startsWith('module') === true;
}

/** A mark that Node's lexer does not find, on the value that the file ends with. */
export function hasHiddenMark(text: string): boolean {
  const mark = HIDDEN_MARK.exec(text);
  return mark !== null && !/^[ \t]*module\.exports = /m.test(text.slice(mark.index + mark[0].length));
}
