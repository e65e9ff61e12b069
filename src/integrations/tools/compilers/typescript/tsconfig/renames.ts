// Makes `files`, `include`, `exclude` and `paths` follow renamed files. `src/**/*.ts` gets `src/**/*.cts` beside it.
import { posix } from 'node:path';
import { locate, originOf, strings } from '../../../../../project/tsconfig/chain.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { type FileList, globMatcher, listOrigin } from '../../../../../project/tsconfig/members.js';
import { folderOf } from '../../../../../support/paths.js';
import { type ConfigEditor, pathAsWritten } from './editor.js';

/** Old name to new. A rename only ever changes the extension. */
type Renames = Map<string, string>;

export function followRenames(editor: ConfigEditor): void {
  const { files, newPathOf } = editor.context;
  const renames: Renames = new Map(
    files.paths.filter((path) => newPathOf(path) !== path).map((path) => [path, newPathOf(path)]),
  );
  if (renames.size === 0) return;
  for (const config of editor.projects) {
    for (const list of ['files', 'include', 'exclude'] as const) followInList(editor, config, list, renames);
    followInPaths(editor, config, renames);
  }
}

const withExtensionOf = (entry: string, path: string): string => entry.replace(/\.[^./]*$/, posix.extname(path));

function followInList(editor: ConfigEditor, config: TsConfig, list: FileList, renames: Renames): void {
  const chain = editor.chain(config);
  const origin = listOrigin(chain, list);
  if (!origin) return;
  const before = strings(origin.json[list]);
  const located = (entry: string): string => locate(chain, folderOf(origin.path), entry);
  const followed = before.map((entry) => {
    const renamed = renames.get(located(entry));
    return renamed === undefined ? entry : withExtensionOf(entry, renamed);
  });
  const globs = followed.filter((entry) => /[*?]/.test(entry));
  const isCovered = globMatcher(chain.root, followed.map(located), []);
  const added = globs.flatMap((glob) => {
    const matched = globMatcher(chain.root, [located(glob)], []);
    return [...renames]
      .filter(([from, to]) => matched(from) && !isCovered(to))
      .map(([, to]) => withExtensionOf(glob, to));
  });
  const after = [...followed, ...new Set(added)];
  if (after.join() === before.join()) return;
  if (editor.canEdit(origin.path)) after.forEach((entry, index) => editor.set(origin.path, [list, index], entry));
  else
    editor.set(
      config.path,
      [list],
      after.map((entry) => pathAsWritten(config.path, located(entry))),
    );
}

function followInPaths(editor: ConfigEditor, config: TsConfig, renames: Renames): void {
  const origin = originOf(editor.chain(config), 'paths');
  if (!origin || !editor.canEdit(origin.path)) return;
  const located = editor.options(config).paths ?? {};
  for (const [pattern, targets] of Object.entries(origin.json.compilerOptions?.paths ?? {})) {
    strings(targets).forEach((target, index) => {
      const renamed = renames.get(located[pattern]?.[index] ?? '');
      if (renamed)
        editor.set(origin.path, ['compilerOptions', 'paths', pattern, index], withExtensionOf(target, renamed));
    });
  }
}
