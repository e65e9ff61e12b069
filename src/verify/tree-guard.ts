// Restores the files that a check overwrites. `prettier --write` or `jest -u` in a script must not change the user's
// files.
import fs from 'node:fs';
import path from 'node:path';
import { sha256 } from '../apply/journal.js';
import { STORE, storePath } from '../apply/store.js';
import type { FileChange } from '../model/changes.js';
import { isInRepository, listFiles } from '../project/walk.js';

/** Larger files are not held in memory, and so not put back. */
const MAX_SIZE = 20_000_000;
/** The files that are guarded outside a git repository, where no `.gitignore` tells a log from a source. */
const SOURCE_OR_SETTINGS = /\.([cm]?[jt]sx?|vue|svelte|json[c5]?|ya?ml|toml|mdx?|snap|html?|s?css)$|(^|\/)\.[^/]+$/;

interface Known {
  /** Changes whenever the file does, so that an unchanged file need not be read again. */
  stamp: string;
  bytes: Buffer;
  mode: number;
}

/** A file that a command has changed. `before` is undefined if it is new, and `after` if it was deleted. */
export interface Written {
  path: string;
  before: Known | undefined;
  after: Buffer | undefined;
}

export class TreeGuard {
  /** The files that were restored, and the folder in `.esmshift` with copies of what had been written over them. */
  readonly saved = { paths: new Set<string>(), folder: undefined as string | undefined };
  private readonly root: string;
  private readonly isRepository: boolean;
  private readonly isOutput: (path: string) => boolean;
  private readonly known = new Map<string, Known>();
  /** What the builds have written for the current attempt. It stays until `undoBuilds`, since later steps need it. */
  private readonly built = new Map<string, Written>();
  private readonly copies = new Set<string>();
  /** Outside a repository, a file that a check creates is left alone. */
  private readonly createdByChecks = new Set<string>();

  constructor(root: string, isOutput: (path: string) => boolean) {
    this.root = root;
    this.isOutput = isOutput;
    this.isRepository = isInRepository(root);
    this.remember();
  }

  /** Accepts the files as they are now. Later writes are compared with this state. */
  remember(): void {
    for (const { path: name, after } of this.written()) this.note(name, after);
  }

  /**
   * Restores what a step wrote, and returns a hash of each existing file that it had changed. `isOurs`: the step was a
   * fixer that esmshift started, such as `biome check --write`, so no copies are saved.
   */
  afterStep({ isOurs = false } = {}): Map<string, string> {
    const written = this.writtenByCheck();
    for (const it of written) this.putBack(it, isOurs);
    const overwritten = written.filter(({ before }) => before);
    return new Map(overwritten.map(({ path: name, after }) => [name, after ? sha256(after) : 'removed']));
  }

  afterBuild(): void {
    for (const it of this.writtenByCheck()) {
      this.built.set(it.path, { ...it, before: this.built.has(it.path) ? this.built.get(it.path)?.before : it.before });
      this.note(it.path, it.after);
    }
  }

  /** Restores the files that the builds have written, and returns them. */
  undoBuilds(): Written[] {
    this.afterStep();
    const built = [...this.built.values()].filter(({ before, after }) => !isSame(before?.bytes, after));
    this.built.clear();
    for (const it of built) this.putBack(it, this.isOutput(it.path) || !it.before);
    return built;
  }

  private writtenByCheck(): Written[] {
    const written = this.written();
    if (!this.isRepository) for (const it of written) if (!it.before) this.createdByChecks.add(it.path);
    return written.filter(({ path: name }) => !this.createdByChecks.has(name));
  }

  private written(): Written[] {
    const listed = listFiles(this.root).paths.filter(
      (it) => this.isRepository || (SOURCE_OR_SETTINGS.test(it) && !this.createdByChecks.has(it)),
    );
    return [...new Set([...listed, ...this.known.keys()])].flatMap((name): Written[] => {
      const [before, stats] = [this.known.get(name), this.statsOf(name)];
      if (stats ? stats.size > MAX_SIZE || stampOf(stats) === before?.stamp : !before) return [];
      const after = stats && fs.readFileSync(this.absolute(name));
      if (!isSame(before?.bytes, after)) return [{ path: name, before, after }];
      this.note(name, after);
      return [];
    });
  }

  private note(name: string, bytes: Buffer | undefined): void {
    const stats = bytes && this.statsOf(name);
    if (stats) this.known.set(name, { stamp: stampOf(stats), bytes, mode: Number(stats.mode) & 0o7777 });
    else this.known.delete(name);
  }

  private putBack({ path: name, before, after }: Written, isDisposable = false): void {
    const file = this.absolute(name);
    if (after && !isDisposable) this.save(name, after);
    fs.rmSync(file, { force: true });
    if (before) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, before.bytes);
      fs.chmodSync(file, before.mode);
    }
    this.note(name, before?.bytes);
  }

  /** Keeps a copy, since the user's editor may have written the file. The name is one that no test runner picks up. */
  private save(name: string, bytes: Buffer): void {
    const key = `${name} ${sha256(bytes)}`;
    if (this.copies.has(key)) return;
    this.copies.add(key);
    this.saved.paths.add(name);
    this.saved.folder ??= `${STORE}/${path.basename(fs.mkdtempSync(storePath(this.root, 'edited-')))}`;
    const copy = `${this.copies.size}-${path.basename(name).replaceAll('.', '_')}.saved`;
    fs.writeFileSync(path.join(this.root, this.saved.folder, copy), bytes, { mode: 0o600 });
  }

  private statsOf(name: string): fs.BigIntStats | undefined {
    const stats = fs.lstatSync(this.absolute(name), { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  }

  private absolute(name: string): string {
    return path.join(this.root, name);
  }
}

const stampOf = ({ ctimeNs, size, ino }: fs.BigIntStats): string => `${ctimeNs} ${size} ${ino}`;

/**
 * Adds the rebuilt output to a migration. That may have given an old bundle a `dist/package.json` with
 * `"type": "commonjs"`. If the build writes that file anew, as ncc does, or removes it, the build knows better.
 */
export function withRebuiltOutput(changes: readonly FileChange[], before: Written[], after: Written[]): FileChange[] {
  const built = new Set(after.map((it) => it.path));
  const isReplaced = (it: FileChange): boolean => !it.before && it.path.endsWith('/package.json') && built.has(it.path);
  const [kept, replaced] = [changes.filter((it) => !isReplaced(it)), changes.filter(isReplaced).map((it) => it.path)];
  const written = after.flatMap((it) =>
    replaced.includes(it.path) ? (it.after ? { ...it, before: undefined } : []) : it,
  );
  return [...kept, ...rebuiltOutput(before, written, new Set(kept.flatMap((it) => [it.path, it.newPath])))];
}

const isSame = (a: Buffer | undefined, b: Buffer | undefined): boolean => (a && b ? a.equals(b) : a === b);

/**
 * The changes to committed build output, such as a GitHub action's `dist`. A file is left out if building the original
 * gave the same bytes. A new file counts only in a folder that has committed output.
 */
function rebuiltOutput(before: Written[], after: Written[], migrated: ReadonlySet<string>): FileChange[] {
  const earlier = new Map(before.map((it) => [it.path, it.after]));
  const folders = after
    .filter((it) => it.before && it.path.includes('/'))
    .map((it) => `${path.posix.dirname(it.path)}/`);
  return after
    .filter((it) => !migrated.has(it.path) && !(earlier.has(it.path) && isSame(earlier.get(it.path), it.after)))
    .filter((it) => it.before ?? folders.some((folder) => it.path.startsWith(folder)))
    .map(({ path: name, before: old, after: bytes }) => ({
      path: name,
      newPath: name,
      before: old?.bytes,
      after: bytes ?? Buffer.alloc(0),
      ...(!bytes && { isRemoved: true }),
      transforms: [],
    }));
}
