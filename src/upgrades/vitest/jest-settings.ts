// Jest's settings as plain data: read from the config, or taken from `jest --showConfig` where the config computes
// them.
import { posix } from 'node:path';
import type { Setting } from '../../formats/settings/setting.js';
import { answerFor } from '../../integrations/tools/test-runners/jest/answers.js';
import type { JestConfig } from '../../integrations/tools/test-runners/jest/configs.js';
import { isObject } from '../../support/json-values.js';
import { folderOf, inFolder, relativePath } from '../../support/paths.js';

const isFullyKnown = (it: Setting): boolean =>
  !it.isOpen && [...it.entries.values(), ...(it.content.kind === 'list' ? it.items : [])].every(isFullyKnown);

export class JestSettings {
  readonly config: JestConfig;
  /** The Vitest config that replaces Jest's. */
  readonly newFile: string;
  /** The folder that the new config's paths are relative to. */
  readonly base: string;

  /** `isListed`: this config has a file of its own, which the `projects` of another config names. */
  constructor(config: JestConfig, isListed: boolean) {
    const { file, pkg } = config;
    const stem = posix.basename(file).replace(/\.\w+$/, '');
    const name = /^(package|jest\.config)$/.test(stem)
      ? 'vitest.config'
      : stem.includes('jest')
        ? stem.replace('jest', 'vitest')
        : `vitest.${stem}`;
    this.config = config;
    this.newFile = inFolder(folderOf(file), `${name}.mjs`);
    this.base = isListed ? folderOf(file) : pkg.folder;
  }

  get(key: string): unknown {
    const { own, preset } = this.config;
    const read = own?.get(key) ?? preset?.get(key);
    const isSure = read ? isFullyKnown(read) : !this.mayHideKeys;
    return (isSure ? undefined : this.answered(key)) ?? read?.value;
  }

  /** Whether a spread or a preset may set keys that cannot be read. ts-jest's presets set nothing that Vitest needs. */
  private get mayHideKeys(): boolean {
    const { own, preset } = this.config;
    const name = own?.get('preset');
    return (
      own?.isOpen === true || (name !== undefined && !name.text?.startsWith('ts-jest') && preset?.isOpen !== false)
    );
  }

  private answered(key: string): unknown {
    const [answer, index] = [answerFor(this.config), this.config.keys.at(-1)];
    return answer?.projects[typeof index === 'number' ? index : 0]?.[key] ?? answer?.global[key];
  }

  texts(key: string): string[] {
    return [this.get(key)].flat().filter((it) => typeof it === 'string');
  }

  /** `--showConfig` gives `moduleNameMapper` as a list of pairs. */
  entries(key: string): [string, unknown][] {
    const value = this.get(key);
    return Array.isArray(value) ? (value as [string, unknown][]) : Object.entries(isObject(value) ? value : {});
  }

  /** A path or a glob from Jest's config, as `<rootDir>/src`, made relative to `base`. */
  pathOf(written: string): string {
    return relativePath(this.base, this.config.pathOf(written));
  }

  /** A setting that names a module, as a specifier: `./test/setup.js`, or the name of a package. */
  moduleOf(written: string): string {
    const installed = /.*node_modules\/(.*?)(\/index)?(\.c?js)?$/.exec(written)?.[1];
    if (installed !== undefined) return installed;
    const { files } = this.config.tools;
    const path = ['', '.js', '.ts', '/index.js']
      .map((end) => this.config.pathOf(written) + end)
      .find((it) => files.has(it));
    return path === undefined ? written : `./${relativePath(this.base, path)}`.replace(/^\.\/\.\./, '..');
  }
}
