// Decides which paths may be written: those inside the project, except in node_modules, .git and .esmshift.
import fs from 'node:fs';
import path from 'node:path';
import { ignoring, lstat } from './disk.js';
import { cannotWrite } from './failure.js';

// macOS and Windows ignore case, and Windows ignores final dots and spaces: `.GIT.` is `.git` there.
const RESERVED = /(?:^|\/)(node_modules|\.git|\.esmshift)[. ]*(?:\/|$)/i;
// An empty, `.` or `..` segment, as in `/etc` or `../other`.
const NOT_PLAIN = /(?:^|\/)\.{0,2}(?:\/|$)/;
const WINDOWS_SEPARATORS = /[\\:]/;

/** Why a project-relative path may not be written, judged by its text alone. */
export function objectionTo(name: string): string | undefined {
  const isForeign = name.includes('\0') || (path.sep === '\\' && WINDOWS_SEPARATORS.test(name));
  if (isForeign || NOT_PLAIN.test(name)) return 'it is not a path inside the project';
  const reserved = RESERVED.exec(name);
  return reserved ? `it is in ${reserved[1]}` : undefined;
}

/** Keeps writes inside the project. Looks at each folder once. */
export class WritableArea {
  /** Folders that the admitted paths need and that do not exist, parents first. */
  readonly missingFolders: string[] = [];
  readonly #root: string;
  readonly #seen = new Set(['.']);

  constructor(root: string) {
    this.#root = fs.realpathSync.native(root);
  }

  /** Throws unless the path may be written. Gives what is there now, without following a link. */
  admit(name: string): fs.Stats | undefined {
    const objection = objectionTo(name);
    if (objection) throw cannotWrite(name, objection);
    this.#admitFolder(path.posix.dirname(name), name);
    return lstat(path.join(this.#root, name));
  }

  #admitFolder(folder: string, name: string): void {
    if (this.#seen.has(folder)) return;
    this.#admitFolder(path.posix.dirname(folder), name);
    const stats = lstat(path.join(this.#root, folder));
    if (!stats) this.missingFolders.push(folder);
    else if (stats.isSymbolicLink() && !this.#leadsInside(folder)) {
      throw cannotWrite(name, 'a link in its path leads out of the project');
    }
    this.#seen.add(folder);
  }

  #leadsInside(link: string): boolean {
    const target = ignoring(['ENOENT'], () => fs.realpathSync.native(path.join(this.#root, link)));
    if (target === undefined) return false;
    return target === this.#root || !objectionTo(path.relative(this.#root, target).split(path.sep).join('/'));
  }
}
