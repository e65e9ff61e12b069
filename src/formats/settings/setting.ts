import type { KeyPath } from '../../text/json.js';
import type { Snippet } from '../snippet.js';

type Scalar = string | number | boolean | null | RegExp;

/** What a value of a settings file is, as far as can be told without running anything. */
export type Content =
  /** For a partly known string, `pattern` has a `*` for each unknown part: `'dist/' + name` gives `dist/*`. */
  | { kind: 'unknown'; pattern?: string }
  /** A string has a snippet if it is one literal in the file, and so can be edited. */
  | { kind: 'scalar'; value: Scalar; snippet?: Snippet }
  /** `open`: there may be more entries than could be read, as in `[...getPlugins(), 'a']`. */
  | { kind: 'list'; items: Setting[]; open: boolean }
  | { kind: 'map'; entries: Map<string, Setting>; open: boolean };

/**
 * One value of a tool's config, with the file and offset where it is written.
 *
 * Most tools take their config as JSON, as YAML or as a script. All three are read into a tree of these, so an
 * integration writes `settings.get('transform')` once for all of them. A script is never run, so a value may be
 * unknown, or a list or map incomplete (`isOpen`). A getter that does not fit the value gives undefined or nothing.
 */
export class Setting {
  readonly file: string;
  readonly at: number;
  readonly content: Content;

  constructor(file: string, at: number, content: Content) {
    this.file = file;
    this.at = at;
    this.content = content;
  }

  get(...keys: KeyPath): Setting | undefined {
    const [key, ...rest] = keys;
    if (key === undefined) return this;
    const child = typeof key === 'number' ? this.items[key] : this.entries.get(key);
    return child?.get(...rest);
  }

  get scalar(): Scalar | undefined {
    return this.content.kind === 'scalar' ? this.content.value : undefined;
  }

  get text(): string | undefined {
    return typeof this.scalar === 'string' ? this.scalar : undefined;
  }

  /** The string, or a glob if it is only partly known. */
  get pattern(): string | undefined {
    return this.content.kind === 'unknown' ? this.content.pattern : this.text;
  }

  get snippet(): Snippet | undefined {
    return this.content.kind === 'scalar' ? this.content.snippet : undefined;
  }

  get entries(): ReadonlyMap<string, Setting> {
    return this.content.kind === 'map' ? this.content.entries : new Map();
  }

  /** The items of a list. Any other value counts as a list of one, since most tools take `'a'` for `['a']`. */
  get items(): Setting[] {
    return this.content.kind === 'list' ? this.content.items : [this];
  }

  get texts(): string[] {
    return this.items.flatMap(({ text }) => text ?? []);
  }

  /** Whether some of its own entries could not be read. */
  get isOpen(): boolean {
    return this.content.kind === 'unknown' || (this.content.kind !== 'scalar' && this.content.open);
  }

  /** As plain data. What could not be read is undefined. */
  get value(): unknown {
    const { content } = this;
    if (content.kind === 'list') return content.items.map(({ value }) => value);
    if (content.kind !== 'map') return this.scalar;
    return Object.fromEntries([...content.entries].map(([key, { value }]) => [key, value]));
  }

  /** Every string in it, at any depth, with the keys that lead there. */
  *strings(keys: KeyPath = []): Generator<[Setting, KeyPath]> {
    const { content } = this;
    if (this.text !== undefined) yield [this, keys];
    const children = content.kind === 'list' ? content.items.entries() : this.entries;
    for (const [key, child] of children) yield* child.strings([...keys, key]);
  }
}
