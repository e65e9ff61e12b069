// Finds the files that a workflow's inline script requires under actions/github-script, as in
// `const run = require('./dist/index.js')`.
import { sliceOf, type Snippet } from '../formats/snippet.js';
import { folderOf, inFolder } from '../support/paths.js';
import type { FileFinder } from './types.js';

export interface InlineRequire {
  file: string;
  /** The folders that its path may be relative to. */
  bases: string[];
  /** The literal part of the path, after any `${{ github.action_path }}/`. */
  path: Snippet;
  /** An empty snippet just after the call, where `.default` can be inserted. */
  end: Snippet;
}

/** `require('./dist/index.js')`, or `require('${{ github.action_path }}/dist/index.js')`. */
const REQUIRE = /\brequire\((?:[^()\n]*?[}'"`]\/|['"`]\.\/)([\w@./-]+)['"`]\s*\)/dg;

export function inlineRequiresOf(tools: FileFinder): InlineRequire[] {
  const files = tools.filesNamed(/\.ya?ml$/).filter((file) => tools.files.textOf(file).includes('github-script'));
  return files.flatMap((file) =>
    [...(tools.settingsOf(file)?.strings() ?? [])].flatMap(([{ snippet }, keys]) =>
      [...(snippet && keys.at(-1) === 'script' ? snippet.text.matchAll(REQUIRE) : [])].flatMap(
        ({ indices: [call, path] = [] }) =>
          snippet && call && path
            ? {
                file,
                bases: [folderOf(file), ''],
                path: sliceOf(snippet, ...path),
                end: sliceOf(snippet, call[1], call[1]),
              }
            : [],
      ),
    ),
  );
}

export const requiresFile = ({ bases, path }: InlineRequire, file: string): boolean =>
  bases.some((base) => ['', '.js', '/index.js'].some((ending) => inFolder(base, path.text) + ending === file));
