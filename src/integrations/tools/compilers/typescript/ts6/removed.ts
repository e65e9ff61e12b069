// Replaces or drops the options and values that TypeScript 7 no longer has.
import {
  isAtLeast,
  isEsModule,
  moduleOf,
  resolutionOf,
  targetOf,
  yearOf,
} from '../../../../../project/tsconfig/defaults.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { type ConfigEditor, wanting } from '../tsconfig/editor.js';

const always = (): boolean => true;
const isOff = (value: unknown): boolean => value === false;

/** Options that TypeScript 7 refuses, with the values for which leaving them out gives the same program. */
const DROPPABLE: Record<string, (value: unknown) => boolean> = {
  allowSyntheticDefaultImports: isOff,
  alwaysStrict: isOff,
  charset: always,
  downlevelIteration: always,
  importsNotUsedAsValues: (value) => String(value).toLowerCase() === 'remove',
  keyofStringsOnly: isOff,
  noImplicitUseStrict: always,
  noStrictGenericChecks: isOff,
  preserveValueImports: isOff,
  suppressExcessPropertyErrors: isOff,
  suppressImplicitAnyIndexErrors: isOff,
};

export function replaceRemovedOptions(editor: ConfigEditor): void {
  raiseTarget(editor);
  replaceResolution(editor);
  for (const [option, canDrop] of Object.entries(DROPPABLE)) {
    const setting = editor.ownProjects.filter(
      (config) => option in editor.options(config) && canDrop(editor.options(config)[option]),
    );
    editor.settle(
      option,
      wanting(setting, () => undefined),
    );
  }
}

/** Raises ES3 and ES5 to ES2015, and writes down `module` where its default would change with that. */
function raiseTarget(editor: ConfigEditor): void {
  const old = editor.ownProjects.filter((config) => {
    const options = editor.options(config);
    const isKnown =
      options.target !== undefined || (editor.chain(config).missing.length === 0 && config.sources().length > 0);
    return isKnown && yearOf(targetOf(options, config.compiler)) < 2015;
  });
  const modules = wanting(old, (config) => moduleOf(editor.options(config), config.compiler));
  editor.settle(
    'target',
    wanting(old, () => 'es2015'),
    { after: ['module'] },
  );
  editor.settle('module', modules, { read: (options, { compiler }) => moduleOf(options, compiler), after: ['target'] });
  const positions = new Map(
    old
      .filter(({ emits }) => emits)
      .map((config) => editor.position(config, 'target'))
      .map((at) => [at.file, at]),
  );
  for (const position of positions.values()) editor.context.report({ code: 'ts6-target-raised', ...position });
}

/**
 * Replaces `node10` and `classic` resolution with `bundler`. For CommonJS the option is removed instead: no one value
 * suits 5.9, 6 and 7, but the default of each does.
 */
function replaceResolution(editor: ConfigEditor): void {
  const moduleIn = (config: TsConfig): string => moduleOf(editor.options(config), config.compiler);
  const isRemoved = (config: TsConfig): boolean => {
    const options = editor.options(config);
    const isKnown =
      options.moduleResolution !== undefined ||
      (options.module !== undefined && editor.chain(config).missing.length === 0);
    return isKnown && /^(node10|classic)$/.test(resolutionOf(options, config.compiler));
  };
  const replaceable = editor.ownProjects.filter(
    (config) =>
      isRemoved(config) &&
      (moduleIn(config) === 'commonjs' || (isEsModule(moduleIn(config)) && isAtLeast(config.compiler, 5))),
  );
  const wanted = wanting(replaceable, (config) => (moduleIn(config) === 'commonjs' ? undefined : 'bundler'));
  editor.settle('moduleResolution', wanted, { after: ['module'] });
}
