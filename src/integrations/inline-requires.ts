// The files that a workflow's inline script requires: `const run = require('./dist/index.js')` under actions/github-script.
import { sliceOf, type Snippet } from '../formats/snippet.js';
import { folderOf, inFolder } from '../support/paths.js';
import type { FileFinder } from './types.js';

export interface InlineRequire {
  file: string;
  /** The folders at which its path may start. */
  bases: string[];
  /** The part of the path that is spelled out, after any `${{ github.action_path }}/`. */
  path: Snippet;
  /** Empty, at the end of the call. */
  end: Snippet;
}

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
