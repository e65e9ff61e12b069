import type { Layout } from '../../project/index.js';
import { pathsUnder } from '../../support/collections.js';
import { fixtureFolderOf } from '../../support/paths.js';

const NOT_TEXT =
  /\.(png|jpe?g|gif|ico|webp|avif|svg|pdf|zip|t?gz|woff2?|[ot]tf|eot|mp[34]|wav|ogg|webm|wasm|node|bin|exe|db|sqlite3?|jar|map|snap|lockb?|log|csv|css|scss|less)$|(^|\/)(.*-lock\.\w+|npm-shrinkwrap\.json|\.\w+ignore|(change(log|s)|history|news|releases?)(\.\w+)?)$/i;
const MAX_SIZE = 500_000;

/** The tracked files that may name a script, and are neither code, nor test data, nor a record of the past. */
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
