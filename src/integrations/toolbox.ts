// Builds the `Toolbox`.
import { posix } from 'node:path';
import { readSettings, type Setting } from '../formats/settings/index.js';
import { readValues, type Surroundings } from '../formats/settings/script.js';
import type { RunOptions } from '../model/approach.js';
import type { Layout } from '../project/index.js';
import { groupBy, memoize } from '../support/collections.js';
import { fixtureFolderOf, folderOf, inFolder, isRelative } from '../support/paths.js';
import { findCommands } from './commands/find.js';
import type { FileFinder, Integration, Toolbox } from './types.js';

/** Tried in turn when one config script loads another, as in `require('./base')`. */
const SETTINGS_ENDINGS = ['', '.js', '.json', '.ts', '.cjs', '/index.js'];

export function openToolbox(layout: Layout, options: RunOptions, integrations: readonly Integration[]): Toolbox {
  const finder: FileFinder = { ...layout, options, filesNamed: nameIndex(layout), ...settingsLookups(layout) };
  const commands = findCommands(finder, integrations);
  const byProgram = groupBy(commands, ({ program }) => program);
  return { ...finder, commands, commandsOf: (...programs) => programs.flatMap((it) => byProgram.get(it) ?? []) };
}

/** Computes a value once for each `Toolbox` or `Plan`, so that an integration's hooks can share what one has read. */
export const perProject: <Owner extends object, Value>(compute: (owner: Owner) => Value) => (owner: Owner) => Value =
  memoize;

/** Dozens of patterns are tried on what may be 100,000 names, so each makes one pass over all the names joined. */
function nameIndex({ files }: Layout): FileFinder['filesNamed'] {
  const byName = groupBy(files.paths, (path) => path.slice(path.lastIndexOf('/') + 1));
  const names = [...byName.keys()].join('\n');
  return (pattern) => {
    const found = new Set<string>();
    for (const { index } of names.matchAll(new RegExp(pattern.source, `${pattern.flags}gm`))) {
      const end = names.indexOf('\n', index);
      found.add(names.slice(names.lastIndexOf('\n', index) + 1, end === -1 ? undefined : end));
    }
    return [...found].flatMap((name) => byName.get(name) ?? []).filter((path) => !fixtureFolderOf(path));
  };
}

function settingsLookups({
  files,
  resolvers,
}: Layout): Pick<FileFinder, 'settingsOf' | 'unreadable' | 'callsIn' | 'objectsIn'> {
  const known = new Map<string, () => Setting | undefined>();
  const unreadable = new Set<string>();
  const locate = (from: string, specifier: string): string | undefined => {
    if (!isRelative(specifier)) return resolvers.resolve('require', posix.dirname(files.absolute(from)), specifier);
    const stem = inFolder(folderOf(from), specifier);
    return SETTINGS_ENDINGS.map((ending) => stem + ending).find((path) => files.read(path) !== undefined);
  };
  const around = (path: string): Surroundings => ({
    folder: posix.dirname(files.absolute(path).replaceAll('\\', '/')),
    load(specifier) {
      const other = locate(path, specifier);
      return other === undefined ? undefined : settingsOf(other);
    },
  });
  const settingsOf = (path: string): Setting | undefined => {
    const cached = known.get(path);
    if (cached) return cached();
    // Set first, so that configs which load each other do not recurse forever.
    known.set(path, () => undefined);
    const text = files.read(path);
    const settings = text === undefined ? undefined : readSettings(path, text, around(path));
    // A script that does not parse is reported with the sources, and a file of nothing but comments is no error.
    if (!settings && files.has(path) && !files.isSource(path) && /^\s*[^\s#/-]/m.test(text ?? '')) unreadable.add(path);
    known.set(path, () => settings);
    return settings;
  };
  const valuesIn = memoize((path: string) => readValues(path, files.read(path) ?? '', around(path)));
  return {
    settingsOf,
    unreadable,
    callsIn: (path, callee) => valuesIn(path)?.calls(callee) ?? [],
    objectsIn: (path, key) => valuesIn(path)?.objects(key) ?? [],
  };
}
