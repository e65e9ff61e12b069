import fs from 'node:fs';
import nodePath from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import { decode } from '../text/encoding.js';
import { parseJson } from '../text/json.js';
import { inFolder, isUnder } from '../support/paths.js';

/** A build's output folder. Paths are relative to `root`, with forward slashes. */
export class OutputFolder {
  readonly root: string;
  readonly path: string;
  readonly #bytes = new Map<string, Buffer | undefined>();

  constructor(cwd: string, dir: string) {
    const given = nodePath.resolve(cwd, dir);
    if (!fs.statSync(given, { throwIfNoEntry: false })?.isDirectory()) {
      throw new EsmshiftError(`${dir} is not a folder. Build first, then pass the folder that the compiler wrote.`);
    }
    const absolute = fs.realpathSync(given);
    // `fix-output` has no `undo`, so refuse a folder that looks like the sources.
    const sign = ['.git', 'tsconfig.json'].find((name) => fs.existsSync(nodePath.join(absolute, name)));
    if (sign)
      throw new EsmshiftError(`${dir} holds ${sign}, so it is a project. Pass its output folder, or use \`migrate\`.`);
    this.root = fs.realpathSync(cwd);
    if (!isUnder('', this.nameOf(absolute))) this.root = nodePath.dirname(absolute);
    this.path = this.nameOf(absolute);
  }

  nameOf(absolute: string): string {
    return nodePath.relative(this.root, absolute).replaceAll('\\', '/');
  }

  absolute(path: string): string {
    return nodePath.join(this.root, path);
  }

  /** A file's contents, cached from the first read so that they stay as they were before any write. */
  bytes(path: string): Buffer | undefined {
    if (!this.#bytes.has(path)) {
      const isFile = fs.statSync(this.absolute(path), { throwIfNoEntry: false })?.isFile();
      this.#bytes.set(path, isFile ? fs.readFileSync(this.absolute(path)) : undefined);
    }
    return this.#bytes.get(path);
  }

  read(path: string): string | undefined {
    const bytes = this.bytes(path);
    return bytes && decode(bytes).text;
  }

  /** The `type` in a folder's own package.json. */
  typeOf(folder: string): unknown {
    const path = inFolder(folder, 'package.json');
    return (parseJson(this.read(path) ?? '{}', path) as { type?: unknown } | null | undefined)?.type;
  }

  /** Leaves out links, node_modules, and subfolders whose package.json has `"type": "commonjs"`. */
  list(folder = this.path): string[] {
    const entries = fs.readdirSync(this.absolute(folder), { withFileTypes: true });
    return entries
      .flatMap((entry) => {
        const path = inFolder(folder, entry.name);
        if (!entry.isDirectory()) return entry.isFile() ? [path] : [];
        return entry.name === 'node_modules' || this.typeOf(path) === 'commonjs' ? [] : this.list(path);
      })
      .slice()
      .sort();
  }
}
