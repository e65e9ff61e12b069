// Finds the `__esModule` flag, which compilers set on CommonJS that was an ES module, where Node's lexer gets it wrong.

/** `exports.__esModule` or `defineProperty(exports, '__esModule'`; or `module.exports =` with another value. */
const FLAG_OR_REPLACEMENT = /\bexports(?:, *['"]|\.)__esModule\b|^module\.exports = (?!.*\bexports\b(?![.[]))/gm;

/** esbuild's `module.exports = __toCommonJS(…)`, and Rollup's `Object.defineProperties(exports, { __esModule: … })`. */
const UNDETECTED_FLAG = /^module\.exports = __toCommonJS\(|\bdefineProperties\(exports, ?\{\s*__esModule\b/m;

/** How esbuild writes a default export: `__export(index_exports, { default: () => main })`. */
export const ESBUILD_DEFAULT = /^__export\(\w+, \{[^}]*?\bdefault: \(\) =>/m;

/** Whether the flag is set and then lost, because a later `module.exports = exports.default` replaces the object. */
export function dropsEsModuleFlag(text: string): boolean {
  const [first, ...rest] = text.match(FLAG_OR_REPLACEMENT) ?? [];
  return first?.includes('__esModule') === true && rest.at(-1)?.startsWith('module') === true;
}

/** Whether the flag is set in a way that Node's lexer misses, and no later `module.exports =` replaces the object. */
export function hasUndetectedEsModuleFlag(text: string): boolean {
  const flag = UNDETECTED_FLAG.exec(text);
  return flag !== null && !/^[ \t]*module\.exports = /m.test(text.slice(flag.index + flag[0].length));
}
