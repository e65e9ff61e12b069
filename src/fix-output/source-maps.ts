// Keeps a file's source map right after edits and renames, whether it is inline or in a `.map` file.
import { posix } from 'node:path';
import { replace } from '../text/edits.js';
import type { Edit } from '../model/text.js';
import { parseJson, setJsonValue } from '../text/json.js';
import { folderOf, inFolder, isUnder } from '../support/paths.js';
import type { OutputFolder } from './folder.js';
import { shiftMappings } from './mappings.js';

/** A file of the output folder, with its new name and text. */
export interface Rewritten {
  path: string;
  newPath: string;
  text: string;
}

export interface MapUpdate {
  /** The edit to the `sourceMappingURL` comment. */
  comment?: Edit;
  file?: Rewritten;
}

/** The URL of a `sourceMappingURL` comment at the end of a file. Only line comments may follow it. */
const MAP_COMMENT = /(?<=\/[/*][#@] sourceMappingURL=)[^\s*'"`]+(?=\s*(?:\*\/)?\s*(?:\/\/[^\n]*(?:\n\s*|$))*$)/;
const INLINE_MAP = /^(data:application\/json[^,]*;base64,)(.*)$/;

/** `source.text` is the text that the edits are for. */
export function updateSourceMap(folder: OutputFolder, source: Rewritten, edits: readonly Edit[]): MapUpdate {
  const { path, newPath, text } = source;
  const match = MAP_COMMENT.exec(text);
  const url = match?.[0] ?? '';
  const withUrl = (newUrl: string): Edit | undefined =>
    match ? replace({ start: match.index, end: match.index + url.length }, newUrl) : undefined;
  const [, head, base64] = INLINE_MAP.exec(url) ?? [];
  if (base64 !== undefined) {
    const map = updated(Buffer.from(base64, 'base64').toString(), `The inline map of ${path}`, source, edits);
    return { comment: withUrl(head + Buffer.from(map).toString('base64')) };
  }
  // Also try `a.js.map`: webpack's `hidden-source-map` writes no comment, and the comment may name another server.
  const mapPath = [inFolder(folderOf(path), url), `${path}.map`].find(
    (it) => isUnder(folder.path, it) && folder.bytes(it),
  );
  if (mapPath === undefined) return {};
  const map = updated(folder.read(mapPath) ?? '', mapPath, source, edits);
  const follow = (name: string): string =>
    name.endsWith(`${posix.extname(path)}.map`) ? name.replace(/\.\w+\.map$/, `${posix.extname(newPath)}.map`) : name;
  return { comment: withUrl(follow(url)), file: { path: mapPath, newPath: follow(mapPath), text: map } };
}

function updated(map: string, name: string, { path, newPath, text }: Rewritten, edits: readonly Edit[]): string {
  const { file, mappings } = (parseJson(map, name) ?? {}) as { file?: unknown; mappings?: unknown };
  const shifted =
    typeof mappings === 'string' ? setJsonValue(map, ['mappings'], shiftMappings(mappings, text, edits)) : map;
  if (typeof file !== 'string' || path === newPath) return shifted;
  return setJsonValue(shifted, ['file'], file.replace(/\.[jt]s$/, posix.extname(newPath)));
}
