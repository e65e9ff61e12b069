// Reads the project's files from disk.
import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import type { ProjectFiles } from '../model/files.js';
import { existing } from '../support/collections.js';
import { isPlainPath } from '../support/paths.js';
import { decode, type Decoded } from '../text/encoding.js';
import { listFiles, type Listing, type NestedScript } from './walk.js';

const SOURCE = /\.([cm]?[jt]sx?|J[Ss]|jS|vue|svelte|astro|mdx)$/;

export function projectRoot(cwd: string = process.cwd()): string {
  if (!fs.statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw new EsmshiftError(`There is no folder ${cwd}.`);
  return fs.realpathSync(cwd);
}

/**
 * The project's files, by project-relative path with forward slashes.
 *
 * The list of files is made once, and each file is read at most once, so every stage sees the same text and an offset
 * from one stage holds in the next. `read` also takes paths that are not listed, such as those in `node_modules`. This
 * class never writes: `override` and `edited.ts` show later stages a changed project in memory.
 */
export class DiskFiles implements ProjectFiles {
  readonly root: string;
  paths: readonly string[];
  readonly links: readonly string[];
  readonly nestedScripts: NestedScript[];
  private readonly listed: Set<string>;
  private readonly contents = new Map<string, Decoded | undefined>();

  constructor(root: string, listing: Listing = listFiles(root)) {
    this.root = root;
    ({ paths: this.paths, links: this.links, nestedScripts: this.nestedScripts = [] } = listing);
    this.listed = new Set(this.paths);
  }

  /** The same list of files with an empty cache, for when their contents may have changed, as after an install. */
  reread(): DiskFiles {
    return new DiskFiles(this.root, {
      paths: [...this.paths],
      links: [...this.links],
      nestedScripts: this.nestedScripts,
    });
  }

  has(name: string): boolean {
    return this.listed.has(name);
  }

  /** Adds a file that git ignores, such as Sails' `config/local.js`, so that it is migrated with the rest. */
  adopt(name: string): void {
    if (this.has(name) || this.read(name) === undefined) return;
    this.listed.add(name);
    this.paths = [...this.listed].sort();
  }

  read(name: string): string | undefined {
    return this.decoded(name)?.text;
  }

  /** Like `read`, but throws if the file is missing. */
  textOf(name: string): string {
    return existing(this.read(name), name);
  }

  decoded(name: string): Decoded | undefined {
    if (!this.contents.has(name)) this.contents.set(name, this.load(name));
    return this.contents.get(name);
  }

  /** Makes `read` return this text for a file, whatever is on disk. */
  override(name: string, text: string): void {
    this.contents.set(name, { text, encoding: { charset: 'utf8', bom: false } });
  }

  absolute(name: string): string {
    const isJoined = path.sep === '/' && !this.root.endsWith('/') && isPlainPath(name);
    return isJoined ? `${this.root}/${name}` : path.resolve(this.root, name);
  }

  /** The project-relative form of an absolute path; it starts with `../` for a file outside. */
  relative(file: string): string {
    const inside = file.startsWith(this.root + path.sep);
    return (inside ? file.slice(this.root.length + 1) : path.relative(this.root, file)).replaceAll(path.sep, '/');
  }

  sizeOf(name: string): number {
    return fs.statSync(this.absolute(name), { throwIfNoEntry: false })?.size ?? 0;
  }

  isFolder(name: string): boolean {
    return fs.lstatSync(this.absolute(name), { throwIfNoEntry: false })?.isDirectory() ?? false;
  }

  /** Where a symbolic link of the project leads. */
  linkTarget(link: string): string | undefined {
    try {
      return this.relative(fs.realpathSync(this.absolute(link)));
    } catch {
      return undefined;
    }
  }

  /**
   * JavaScript, TypeScript and components by extension, and extensionless commands with `#!/usr/bin/env node`. Yarn's
   * generated `.pnp.cjs` does not count.
   */
  isSource(name: string): boolean {
    if (SOURCE.test(name)) return !/(^|\/)\.pnp\./.test(name);
    return !path.posix.basename(name).includes('.') && /^#!.*\bnode\b/.test(this.head(name));
  }

  private head(name: string): string {
    const buffer = Buffer.alloc(80);
    try {
      const descriptor = fs.openSync(this.absolute(name), 'r');
      const length = fs.readSync(descriptor, buffer);
      fs.closeSync(descriptor);
      return buffer.toString('latin1', 0, length);
    } catch {
      return '';
    }
  }

  protected load(name: string): Decoded | undefined {
    try {
      return decode(fs.readFileSync(this.absolute(name)));
    } catch (error) {
      if (this.has(name)) throw new EsmshiftError(`Cannot read ${name}: ${(error as Error).message}`);
      return undefined;
    }
  }
}
