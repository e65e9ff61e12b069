// What a package's own code shows of how it treats the files that use it.
import type { Project } from '../project/index.js';

export interface Habits {
  /** It takes its caller's path from the stack, where an ES module shows as a URL. */
  readsCaller: boolean;
  /** It needs `require.main`, which an ES entry point leaves undefined. */
  needsMain: boolean;
  /** It drops modules from the cache, so that they are required afresh. */
  clearsCache: boolean;
}

const MOST_SEARCHED = 60;
const SMALL = 15_000;
const MAX_FILE = 200_000;
const FROM_STACK =
  /\.getFileName\(\)|require\(['"](caller|caller-path|callsites?|get-caller-file|parent-module|stack-trace)['"]\)/;
const USES_MAIN = /(require\.main|process\.mainModule)\.(filename|paths?|require)\b/;
const GUARDS_MAIN = /(require\.main|process\.mainModule)\s*(&&|\?|\)|\|\||[!=]=)/;
const COMPUTED_REQUIRE = /\brequire\((?!\s*['"][^'"]*['"]\s*\))[^)]/;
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

export function habitsOf(project: Project, entry: string): Habits {
  const texts = textsBehind(project, entry, 8, MAX_FILE);
  const [first = ''] = texts;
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

/** Whether it lists folders and requires what it finds, as a framework with conventions does. */
export function loadsFolders(project: Project, entry: string): boolean {
  const texts = textsBehind(project, entry);
  return texts.some((text) => LISTS.test(text)) && texts.some((text) => COMPUTED_REQUIRE.test(withoutComments(text)));
}

/** Whether it can load what it finds with `import()`. */
export const importsFiles = (project: Project, entry: string): boolean =>
  textsBehind(project, entry).some((text) => /\bimport\((?!['"])/.test(withoutComments(text)));

/** Whether it may require another package. A peer dependency is often there only for its types. */
export function mayRequire(project: Project, entry: string, name: string): boolean {
  const texts = textsBehind(project, entry);
  const isWhole =
    texts.length > 0 &&
    texts.length < MOST_SEARCHED &&
    texts.every((text) => !COMPUTED_REQUIRE.test(withoutComments(text)));
  return !isWhole || texts.some((text) => text.includes(`'${name}`) || text.includes(`"${name}`));
}
