// Without `skipLibCheck`, tsc also checks the declarations of dependencies, and now does so by Node's rules.
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { isAtLeast } from '../../../../../project/tsconfig/defaults.js';
import { type ConfigEditor, wanting } from './editor.js';

/** Turns that check off where it would find an error in a dependency, which the project cannot fix. */
export function skipFaultyLibraries(editor: ConfigEditor, configs: TsConfig[]): void {
  const { context } = editor;
  const isChecked = (config: TsConfig): boolean =>
    config.build === 'commonjs' && isAtLeast(config.compiler, 4, 7) && editor.options(config).skipLibCheck !== true;
  const faults = new Map(configs.filter(isChecked).map((config) => [config, context.faultyLibraryOf?.(config)]));
  const failing = configs.filter((config) => faults.get(config));
  editor.settle(
    'skipLibCheck',
    wanting(failing, () => true),
  );
  const homes = new Map(failing.map((config) => [editor.origin(config, 'skipLibCheck') ?? config.path, config]));
  for (const [file, config] of homes)
    context.report({ code: 'lib-check-skipped', file, details: [faults.get(config) ?? ''] });
}
