// The fallback for tools that have no integration. Each is assumed to load the files that its command or settings name,
// and to find its own config only under the name that it has now.
import { posix } from 'node:path';
import { sliceOf, wholeFile, type Snippet } from '../formats/snippet.js';
import type { ToolRef, Usage } from '../model/claims.js';
import { folderOf, inFolder } from '../support/paths.js';
import { named, namedBy, parseArguments } from './commands/arguments.js';
import type { Command, ReadContext } from './types.js';

/** The cautious claim: the tool may `require` or `import` the file, and may use all that it exports. */
export const LOADED: Usage = { kind: 'loads', role: 'plugin', how: 'either', takes: 'value' };

/** `foo.config.js`, `foo.conf.js` or `.foorc.js`. */
const CONFIG_SCRIPT = /^[\w.-]+\.(config|conf)\.js$|^\.[\w-]+rc\.js$/;
/** Files that may name a script: `.foorc`, `foo.config.json`, `vercel.json`, any YAML, TOML or INI, Windows scripts. */
const SETTINGS =
  /^\.[\w-]+rc(\.jsonc?)?$|^(nodemon|vercel|now|function|[\w.-]+[.-](config|conf))\.json$|\.(ya?ml|toml|ini|conf|cfg|cmd|bat|ps1)$/;
/** A path or glob with a script's extension, such as `src/server.js`, `test/*.ts` or `lib/*.{js,cjs}`. */
const SOURCE_NAME = /(?<![\w@./*-])[\w@./*{},-]*[\w*}]\.(?:[cm]?[jt]s|\{[cm]?[jt]s(?:,[cm]?[jt]s)+\})(?![\w.])/g;
/** Matches the text before a name if its last key says what a tool leaves out, as in `excludes: ['dist/**', `. */
const UNDER_EXCLUDING_KEY = /(exclude|ignore)[\w-]*['"]?\s*[:=][^:=]*$/i;
/** Fields of package.json that hold no tool's settings. */
const OWN_FIELDS =
  /^(name|version|description|keywords|scripts|repository|homepage|bugs|author|license|files|main|module|bin|browser|exports|imports|types|typings|typesVersions|directories|sideEffects|workspaces|esmshift|\w*[dD]ependencies|_module\w+)$/;

const isGlobOrFile = (text: string): boolean => /[./]/.test(text) && !/\s/.test(text);

/** Claims the files that the arguments of an unknown program name. A glob only follows renames. */
export function readUnknownCommand(command: Command, { refer }: ReadContext): void {
  const { by, bases, programWord, args } = command;
  // The program may be a script itself: `./bin/cli`, or Docker's `CMD ["server.js"]`, which the image hands to Node.
  if (/\/|\.[cm]?js$/.test(programWord.text))
    refer(named(programWord.value), { by, bases, usage: { kind: 'starts' }, isExact: true });
  const { options, operands } = parseArguments(args, {});
  const values = options.flatMap(({ value }) => (value ? named(value) : []));
  for (const it of [...operands.map((word) => namedBy(word, command)), ...values]) {
    const text = it.text ?? '';
    if (isGlobOrFile(text))
      refer(it, { by, bases, usage: text.includes('*') ? undefined : LOADED, inFolder: NOTHING_INSIDE });
  }
}

/** For `Naming.inFolder`: a folder names no file. To most tools, `src` does not mean `src/index.js`. */
export const NOTHING_INSIDE = '';

/**
 * Claims the config scripts that no integration has claimed, and the sources that other settings name. `isKnown` says
 * whether an integration has claimed a file, or has read the path that ends at an offset in it.
 */
export function readUnknownSettings(context: ReadContext, isKnown: (file: string, at?: number) => boolean): void {
  const { tools, claim } = context;
  // A config that is named after a dev dependency, as `gulpfile.js` is after gulp.
  const namedAfterTool = tools.packages.all.flatMap(({ folder, manifest }) =>
    Object.keys(manifest.devDependencies ?? {})
      .flatMap((name) => [`${name}.js`, `${name}file.js`])
      .map((name) => inFolder(folder, name))
      .filter((file) => tools.files.has(file) && /\bexports\b/.test(tools.files.textOf(file))),
  );
  for (const file of [...tools.filesNamed(CONFIG_SCRIPT), ...namedAfterTool]) {
    // Application code has such names too, so the file must stand beside package.json.
    if (isKnown(file) || !tools.files.has(inFolder(folderOf(file), 'package.json'))) continue;
    const [by, isGuess] = [{ tool: 'a tool', file }, !file.endsWith('rc.js')];
    claim(by, [file], { kind: 'loads', role: 'config', how: 'either', takes: 'value', isGuess });
    claim(by, [file], { kind: 'names', needs: 'forwarder', isGuess });
  }
  for (const file of tools.filesNamed(SETTINGS).filter((path) => !/lock\.ya?ml$/.test(path))) {
    const bases = [folderOf(file), tools.packages.of(file).folder];
    readNames(wholeFile(file, tools.files.textOf(file)), { tool: posix.basename(file), file }, bases, context, isKnown);
  }
  for (const { path, folder, manifest } of tools.packages.all) {
    const fields = Object.keys(manifest).filter(
      (key) => !OWN_FIELDS.test(key) && /\.\{?[cm]?[jt]s\b/.test(JSON.stringify(manifest[key])),
    );
    for (const field of fields)
      for (const [{ snippet }] of tools.settingsOf(path)?.get(field)?.strings() ?? [])
        if (snippet) readNames(snippet, { tool: field, file: path }, [folder], context, isKnown);
  }
}

/** Each word of a text that looks like the path of a source or a glob of some, with its offset. */
export const sourceNamesIn = (text: Snippet): [name: Snippet, at: number][] =>
  [...text.text.matchAll(SOURCE_NAME)].map(({ 0: name, index }) => [sliceOf(text, index, index + name.length), index]);

function readNames(
  text: Snippet,
  by: ToolRef,
  bases: string[],
  { refer }: ReadContext,
  isKnown: (file: string, at?: number) => boolean,
): void {
  for (const [snippet, index] of sourceNamesIn(text)) {
    const name = snippet.text;
    const line = text.text.slice(text.text.lastIndexOf('\n', index) + 1, index);
    if (isKnown(text.file, snippet.offsetOf(name.length))) continue;
    // A glob, a name in a `#` comment and an excluded file follow renames, but are not taken to be loaded.
    const isOnlyNamed =
      name.includes('*') ||
      /^\s*#/.test(line) ||
      UNDER_EXCLUDING_KEY.test(text.text.slice(Math.max(0, index - 500), index));
    const otherwise = isOnlyNamed ? undefined : LOADED;
    const usage: Usage | undefined = /\bnode\W+(-\S+\s+)*$/.test(line) ? { kind: 'starts' } : otherwise;
    refer(named(snippet), { by: { ...by, at: snippet.offsetOf(0) }, bases, usage });
  }
}
