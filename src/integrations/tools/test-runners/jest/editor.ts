import { editSettings } from '../../../../formats/settings/index.js';
import type { KeyPath } from '../../../../text/json.js';
import type { FilesContext } from '../../../types.js';
import type { JestConfig } from './configs.js';
import { regExpOf, transformersOf, type Transformer } from './transformers.js';

/** Whether the settings are an object in a file, to which a key can be added. */
export const canEdit = ({ file, keys, tools }: JestConfig): boolean =>
  keys[0] !== 'scripts' && editSettings(file, tools.files.read(file) ?? '{}', [...keys, 'testMatch'], []) !== undefined;

/**
 * Edits one Jest config. A new key must not hide what a preset, a spread or Jest's defaults gave, so this writes such
 * values out first.
 */
export class JestEditor {
  readonly config: JestConfig;
  readonly context: FilesContext;
  /** The maps, such as `transform`, that `addEntry` has written to. Their inherited entries are in the file by now. */
  private readonly copied = new Set<string>();
  /** The new `transform` entry of each transformer whose options were set. */
  private readonly values = new Map<Transformer, Transformer['value']>();

  constructor(config: JestConfig, context: FilesContext) {
    this.config = config;
    this.context = context;
  }

  readonly set = (keys: KeyPath, value: unknown, isFirst = false): boolean =>
    this.context.set(this.config.file, [...this.config.keys, ...keys], value, { isFirst });

  /** Adds an entry to a map such as `moduleNameMapper`. A map from `...base` would be hidden, so it is copied first. */
  readonly addEntry = (map: string, key: string, value: unknown, isFirst = false): void => {
    const inherited = this.config.own?.get(map);
    if (inherited && inherited.file !== this.config.file && !this.copied.has(map)) this.set([map], inherited.value);
    this.copied.add(map);
    this.set([map, key], value, isFirst);
  };

  /** Runs more files through a transformer. */
  readonly addTransformer = (pattern: string, transformer: Transformer): void => {
    if (!this.values.has(transformer)) this.keepDefaultTransformer(transformer);
    this.addEntry('transform', pattern, this.values.get(transformer) ?? transformer.value);
  };

  /** Sets options of a transformer, whose entry is written out if only a preset had it. */
  setOptions(transformer: Transformer, options: Record<string, unknown>): void {
    const { key, value } = transformer;
    const name = typeof value === 'string' ? value : value[0];
    const whole: Transformer['value'] = [name, { ...(transformer.options?.value as object | undefined), ...options }];
    this.values.set(transformer, whole);
    const isInPlace = (): boolean =>
      Object.entries(options).every(([option, it]) => this.set(['transform', key ?? '', 1, option], it));
    if (key !== undefined && transformer.options && isInPlace()) return;
    if (key !== undefined || !this.setInBase(transformer, whole)) this.writeOut(transformer, whole);
  }

  private writeOut(transformer: Transformer, whole: Transformer['value']): void {
    const { key, pattern } = transformer;
    const hidesSpread = this.config.own?.isOpen && !this.config.own.get('transform') && !this.copied.has('transform');
    // The first entry that matches a file counts.
    this.addEntry('transform', key ?? pattern.source, whole, key === undefined);
    for (const other of hidesSpread ? transformersOf(this.config) : [])
      if (other !== transformer && other.value) this.addEntry('transform', other.pattern.source, other.value);
  }

  /** `mergeConfig(base, { … })` would join the base's `['ts-jest', {…}]` with ours, so the base itself is edited. */
  private setInBase({ file, pattern }: Transformer, value: unknown): boolean {
    const { tools, own } = this.config;
    if (file === undefined || !tools.files.has(file) || tools.callsIn(this.config.file, /merge/i).length === 0)
      return false;
    const key = [...(own?.get('transform')?.entries.keys() ?? [])].find(
      (it) => regExpOf(it)?.source === pattern.source,
    );
    return key !== undefined && this.context.set(file, ['transform', key], value);
  }

  /** Any `transform` at all turns Jest's default babel-jest off, so that is written out first. */
  private keepDefaultTransformer(transformer: Transformer): void {
    const isDefault =
      !this.config.get('transform') && transformer.kind === 'babel' && transformersOf(this.config).length === 1;
    if (isDefault) this.addEntry('transform', transformer.pattern.source, transformer.value);
  }
}
