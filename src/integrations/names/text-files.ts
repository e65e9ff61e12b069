import type { Layout } from '../../project/index.js';
import { pathsUnder } from '../../support/collections.js';
import { fixtureFolderOf } from '../../support/paths.js';

/** Binary files, assets, lockfiles, ignore files and changelogs. */
const NOT_TEXT =
  /\.(png|jpe?g|gif|ico|webp|avif|svg|pdf|zip|t?gz|woff2?|[ot]tf|eot|mp[34]|wav|ogg|webm|wasm|node|bin|exe|db|sqlite3?|jar|map|snap|lockb?|log|csv|css|scss|less)$|(^|\/)(.*-lock\.\w+|npm-shrinkwrap\.json|\.\w+ignore|(change(log|s)|history|news|releases?)(\.\w+)?)$/i;
const MAX_SIZE = 500_000;

/**
 * The files to search for the old name of a renamed script: tracked text that is not code, a fixture or a changelog.
 */
export function textFilesOf({ files }: Layout, folder = ''): string[] {
  return pathsUnder(files.paths, folder).filter((path) => {
    if (
      NOT_TEXT.test(path) ||
      /\.([cm]?[jt]sx?|vue|svelte|astro)$/.test(path) ||
      fixtureFolderOf(path) ||
      files.sizeOf(path) > MAX_SIZE
    )
      return false;
    return !files.textOf(path).includes('\0');
  });
}
