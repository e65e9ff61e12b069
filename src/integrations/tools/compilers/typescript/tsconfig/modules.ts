import type { TsConfig } from '../../../../../model/tsconfig.js';
import { isAtLeast, isNodeModule, moduleOf, targetOf } from '../../../../../project/tsconfig/defaults.js';
import { isInModulePackage } from '../../../../../project/tsconfig/manifest.js';
import { isJsconfig } from '../../../../../project/tsconfig/options.js';
import { isForJest } from '../../../../settings/tsconfig-names.js';
import { reportOldCompiler, resolutionFor } from './compiler.js';
import { type ConfigEditor, wanting } from './editor.js';
import { skipFaultyLibraries } from './lib-check.js';
import { keepGlobalScripts, keepInterop, keepJsonImports } from './pins.js';
import { replaceModuleFlags } from './scripts.js';
import { updateTsNode, usesTypeScriptHook } from './ts-node.js';

/** Sets `module` in each config whose sources become ES modules, with the options that have to follow. */
export function switchModules(editor: ConfigEditor): void {
  const moving = editor.context.tsconfigs.all.filter((config) => needsNewModuleOption(editor, config));
  const projects = editor.projects.filter((config) => moving.includes(config));
  const forNode = projects.filter((config) => config.build !== 'esm');
  setModules(editor, new Map(projects.map((config) => [config, moduleFor(editor, config)])));
  keepInterop(editor, forNode);
  keepJsonImports(editor, forNode);
  keepGlobalScripts(editor, forNode);
  skipFaultyLibraries(editor, forNode);
  for (const config of forNode) updateTsNode(editor, config);
  for (const config of moving) if (config.call) replaceModuleFlags(editor, config, moduleFor(editor, config));
  for (const config of projects) reportOldCompiler(editor, config);
}

/** Sets `module`, a resolution that goes with it, and the target that the old `module` implied. */
export function setModules(editor: ConfigEditor, modules: Map<TsConfig, string>): void {
  const configs = [...modules.keys()];
  // A base that is not installed may well set a target.
  const known = editor.projects.filter(
    (config) => editor.chain(config).missing.length === 0 && !isJsconfig(config.path),
  );
  const targets = wanting(known, (config) => targetOf(editor.options(config), config.compiler));
  const hasMisfit = (config: TsConfig): boolean => !resolutionFits(editor, config, modules.get(config) ?? '');
  // `nodenext` implies its resolution. Written out, that is an error once ts-node forces `module` to CommonJS.
  const mustBeImplied = (config: TsConfig): boolean =>
    isNodeModule(modules.get(config) ?? '') &&
    editor.context.hasModuleForced?.(config) === true &&
    editor.chain(config).missing.length === 0;
  const resolutions = wanting(
    configs.filter((config) => hasMisfit(config) || mustBeImplied(config)),
    (config) => (mustBeImplied(config) ? undefined : resolutionFor(modules.get(config) ?? '', config)),
  );
  editor.settle('module', modules, {
    read: (options, { compiler }) => moduleOf(options, compiler),
    home: (config) => editor.origin(config, 'target'),
    after: ['target'],
  });
  editor.settle('moduleResolution', resolutions, { after: ['module'] });
  editor.settle('target', targets, { read: (options, { compiler }) => targetOf(options, compiler), after: ['module'] });
}

function needsNewModuleOption(editor: ConfigEditor, config: TsConfig): boolean {
  const { files, becomesEsm } = editor.context;
  if (config.isBase || config.dual || config.build === 'bundler' || !becomesEsm(config)) return false;
  if (isForJest(config.path)) return false;
  // A solution file only lists other projects.
  if (config.references.length > 0 && !config.options.module && config.sources().length === 0) return false;
  if (config.build === 'commonjs' || !isInModulePackage(files, config.path)) return true;
  // It was ESM before, so it needs a newer `module` only for new code.
  return config.sources().some((path) => editor.source.read(path) !== files.read(path));
}

function moduleFor(editor: ConfigEditor, config: TsConfig): string {
  if (config.build === 'esm' || !isAtLeast(config.compiler, 4, 7)) return 'esnext';
  const current = editor.options(config).module;
  if (current === 'nodenext' || current === 'node20') return current;
  // `node20` will not change its meaning as `nodenext` does. But it needs TypeScript 5.9, and no ts-node or ts-jest.
  const knowsNode20 = config.compiler !== undefined && isAtLeast(config.compiler, 5, 9);
  return knowsNode20 && !usesTypeScriptHook(editor, config) ? 'node20' : 'nodenext';
}

function resolutionFits(editor: ConfigEditor, config: TsConfig, module: string): boolean {
  const { moduleResolution } = editor.options(config);
  if (config.build === 'esm') return true;
  if (moduleResolution === undefined) return module !== 'esnext' && editor.chain(config).missing.length === 0;
  const isModern = moduleResolution === 'node16' || moduleResolution === 'nodenext';
  return module === 'nodenext' ? moduleResolution === module : isModern === isNodeModule(module);
}
