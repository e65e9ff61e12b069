// Finds dual builds: two tsconfigs (the halves) that compile the same sources, one to CommonJS and one to ES modules.
import type { ProjectFiles } from '../../model/files.js';
import { isDeclaration, isUnder } from '../../support/paths.js';
import { isEsModule, isNodeModule, moduleOf } from './defaults.js';
import { manifestsAbove } from './manifest.js';
import type { TsConfig } from '../../model/tsconfig.js';

export function markDualBuilds(files: ProjectFiles, configs: readonly TsConfig[]): void {
  const halves = configs.filter(couldBeHalf);
  const esmHalves = halves.filter((config) => config.format === 'esm');
  for (const commonjs of halves.filter((config) => config.format === 'commonjs')) {
    for (const half of esmHalves.flatMap((esm) => (areHalves(files, commonjs, esm) ? [commonjs, esm] : []))) {
      half.dual = true;
      half.hasTopLevelAwait = false;
    }
  }
}

/** Each half needs an output folder of its own: a CommonJS config that only serves a test runner is not one. */
function couldBeHalf({ path, options, compiler, emits, isBase }: TsConfig): boolean {
  const module = moduleOf(options, compiler);
  const isForNode = module === 'commonjs' || isEsModule(module) || isNodeModule(module);
  return emits && !isBase && isForNode && options.outDir !== undefined && !isUnder(options.outDir, path);
}

const areHalves = (files: ProjectFiles, a: TsConfig, b: TsConfig): boolean =>
  a.options.outDir !== b.options.outDir &&
  manifestsAbove(files, a.path)[0] === manifestsAbove(files, b.path)[0] &&
  files.paths.some((path) => a.lists(path) && b.lists(path) && !isDeclaration(path));
