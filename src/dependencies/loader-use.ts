// Searches a dependency's text for signs that it relies on CommonJS loading: `require.main`, `require.cache`, its
// caller's path, or requiring the files in a folder.
import type { Project } from '../project/index.js';

export interface LoaderUse {
  /** It takes its caller's path from the stack, where an ES module shows as a `file:` URL. */
  readsCaller: boolean;
  /**
   * It reads `require.main.filename` or the like without a check. An ES entry point leaves `require.main` undefined.
   */
  needsMain: boolean;
  /**
   * It runs `delete require.cache[id]` to load a module again, as import-fresh does. ES modules cannot be reloaded so.
   */
  clearsCache: boolean;
}

const MOST_SEARCHED = 60;
const SMALL = 15_000;
const MAX_FILE = 200_000;
/** `new Error().stack[1].getFileName()`, or a package that does that for its user. */
const FROM_STACK =
  /\.getFileName\(\)|require\(['"](caller|caller-path|callsites?|get-caller-file|parent-module|stack-trace)['"]\)/;
const USES_MAIN = /(require\.main|process\.mainModule)\.(filename|paths?|require)\b/;
/** `require.main && …`, `if (require.main)` and the like: the code copes when it is undefined. */
const GUARDS_MAIN = /(require\.main|process\.mainModule)\s*(&&|\?|\)|\|\||[!=]=)/;
/** `require(file)`, with anything but one string literal. */
const COMPUTED_REQUIRE = /\brequire\((?!\s*['"][^'"]*['"]\s*\))[^)]/;
/** `fs.readdirSync(dir)`, `glob.sync(pattern)` (also as tsc compiles it), or a package that requires a whole folder. */
const LISTS =
  /\breaddirSync\(|\breaddir\(|\bglob(by)?(_1)?(\.default)?\.?[sS]ync\(|require\(['"](include-all|require-(all|dir|directory))['"]\)/;

/** The texts of an entry and of the package's own files that it requires, nearest first. */
function textsBehind({ files, resolver }: Project, entry: string, most = MOST_SEARCHED, longest = Infinity): string[] {
  const found = new Set([entry]);
  const texts: string[] = [];
  for (const file of found) {
    const text = /\.c?js$/.test(file) ? (files.read(file) ?? '') : '';
    if (text.length > longest) continue;
    texts.push(text);
    for (const [, specifier = ''] of text.matchAll(/\brequire\(['"](\.[^'"]*)['"]\)/g)) {
      const inner = found.size < most ? resolver.resolveFrom(file, specifier, 'require') : undefined;
      if (inner) found.add(inner);
    }
  }
  return texts;
}

const withoutComments = (text: string): string => text.replace(/^\s*(\/\/|\/?\*).*/gm, '');

export function loaderUseOf(project: Project, entry: string): LoaderUse {
  const texts = textsBehind(project, entry, 8, MAX_FILE);
  const [first = ''] = texts;
  // Only a small entry file counts for the stack and the cache: there, such code is likely the package's whole job.
  const own = first.length < SMALL ? withoutComments(first) : '';
  const knowsUrls = /fileURLToPath|file:\/\//.test(own);
  return {
    readsCaller: FROM_STACK.test(own) && /\b(dirname|resolve)\(/.test(own) && !knowsUrls,
    needsMain: texts.some(
      (text) => USES_MAIN.test(text) && USES_MAIN.test(withoutComments(text)) && !GUARDS_MAIN.test(text),
    ),
    clearsCache: /\bdelete\s+(require\.cache|\w+\._cache)\[/.test(own),
  };
}

/** Whether a package lists folders and requires what it finds, as a framework does with `routes/` or `models/`. */
export function loadsFolders(project: Project, entry: string): boolean {
  const texts = textsBehind(project, entry);
  return texts.some((text) => LISTS.test(text)) && texts.some((text) => COMPUTED_REQUIRE.test(withoutComments(text)));
}

/** Whether a package has a computed `import(file)`, and so can load ES modules too. */
export const importsFiles = (project: Project, entry: string): boolean =>
  textsBehind(project, entry).some((text) => /\bimport\((?!['"])/.test(withoutComments(text)));

/**
 * Whether a package may require the package `name`. A peer dependency is often there only for its types. True unless
 * all of the package's code was searched and none of it names the other.
 */
export function mayRequire(project: Project, entry: string, name: string): boolean {
  const texts = textsBehind(project, entry);
  const isWhole =
    texts.length > 0 &&
    texts.length < MOST_SEARCHED &&
    texts.every((text) => !COMPUTED_REQUIRE.test(withoutComments(text)));
  return !isWhole || texts.some((text) => text.includes(`'${name}`) || text.includes(`"${name}`));
}
