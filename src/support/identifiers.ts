// Which names are valid in JavaScript, and how to make one from other text.

export const words = (list: string): Set<string> => new Set(list.split(' '));

/** Fine as a variable in sloppy code, but not in a module. */
export const RESERVED_IN_MODULES = words(
  'await implements interface let package private protected public static yield arguments eval',
);

const KEYWORDS = words(
  'break case catch class const continue debugger default delete do else enum export extends false finally for ' +
    'function if import in instanceof new null return super switch this throw true try typeof var void while with',
);

export const COMMONJS_NAMES = words('require module exports __dirname __filename');

/** Whether it can follow a dot or stand unquoted as a key. */
export const isIdentifierName = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

export const isVariableName = (name: string): boolean =>
  isIdentifierName(name) && !KEYWORDS.has(name) && !RESERVED_IN_MODULES.has(name);

export const upperFirst = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** `user.service` and `user-service` become `userService`. */
export function camelCase(text: string): string {
  const [first = '', ...rest] = text.split(/[^\p{ID_Continue}$]+/u).filter(Boolean);
  return first + rest.map(upperFirst).join('');
}

export const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
