// Ways in which a package's build for `import` fails where its build for `require` works.
import type { Project } from '../project/index.js';
import { reachable } from '../support/graphs.js';
import { isRelative } from '../support/paths.js';
import { lexModule } from './lexers.js';

const MOST_FILES = 30;

/** The text and the bare imports of an ES build's entry and its own files, reading at most `MOST_FILES`. */
function filesBehind({ files, resolver }: Project, entry: string): { text: string; packages: string[] }[] {
  const found: { text: string; packages: string[] }[] = [];
  reachable([entry], (file) => {
    const text = found.length < MOST_FILES ? (files.read(file) ?? '') : '';
    const specifiers = (lexModule(text)?.[0] ?? []).flatMap(
      ({ specifier, type }) => (type !== 'dynamic' && specifier) || [],
    );
    found.push({ text, packages: specifiers.filter((it) => !isRelative(it)) });
    return specifiers.filter(isRelative).flatMap((it) => resolver.resolveFrom(file, it, 'import') ?? []);
  });
  return found;
}

export interface EsBuild {
  /** esbuild left `__require("fs")` in the build, which throws `Dynamic require of "fs" is not supported`. */
  callsMissingRequire: boolean;
  /** Its imports that name the ES files of another package, such as `graphql/index.mjs`. */
  deepImports: string[];
}

export function readEsBuild(project: Project, entry: string): EsBuild {
  const files = filesBehind(project, entry);
  const has = (pattern: RegExp): boolean => files.some(({ text }) => pattern.test(text));
  return {
    callsMissingRequire:
      has(/Dynamic require of "/) &&
      has(/^\s*(var|const|let) \w+ = (__toESM\()?__require\("/m) &&
      !has(/\bconst require = |\brequire = \w*[cC]reateRequire/),
    deepImports: files.flatMap(({ packages }) => packages.filter((it) => /\.mjs$|\/esm?\//.test(it))),
  };
}
