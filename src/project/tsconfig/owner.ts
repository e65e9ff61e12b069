import { posix } from 'node:path';
import { folderOf, isTypeScript, isUnder } from '../../support/paths.js';
import type { TsConfig } from '../../model/tsconfig.js';

/**
 * Picks the tsconfig that governs a file, where several list it or none does. `withoutFileList` holds the configs that
 * have neither `files` nor `include`, and so take in their whole folder.
 */
export function ownerOf(
  configs: readonly TsConfig[],
  withoutFileList: ReadonlySet<string>,
  path: string,
): TsConfig | undefined {
  const depth = (config: TsConfig): number => {
    const folder = folderOf(config.path);
    return isUnder(folder, path) ? config.path.split('/').length : 0;
  };
  const listing = configs.filter((config) => config.lists(path));
  if (listing.length === 1) return listing[0];
  if (listing.length === 0) {
    const above = isTypeScript(path) ? configs.filter((config) => depth(config) > 0) : [];
    return best(above, (config) => [
      depth(config),
      config.references.length === 0 || config.sources().length > 0,
      ...tieBreakers(config),
    ]);
  }
  // A monorepo's root config without `include` lists every package by default, so it yields to a deeper config.
  const deepest = Math.max(...listing.map(depth));
  const meant = listing.filter((config) => !withoutFileList.has(config.path) || depth(config) === deepest);
  return best(meant, (config) => [
    config.emits && config.options.outDir !== undefined,
    depth(config),
    ...tieBreakers(config),
  ]);
}

/** Most important first. */
const tieBreakers = (config: TsConfig): boolean[] => [
  config.emits,
  config.dual && config.format === 'commonjs',
  config.path.endsWith('tsconfig.build.json'),
  config.call === undefined,
  posix.basename(config.path) === 'tsconfig.json',
];

function best(configs: TsConfig[], scores: (config: TsConfig) => (number | boolean)[]): TsConfig | undefined {
  const scored = configs.map((config) => ({ config, score: scores(config).map(Number) }));
  const compare = (a: number[], b: number[]): number => a.map((value, at) => (b[at] ?? 0) - value).find(Boolean) ?? 0;
  return scored.slice().sort((a, b) => compare(a.score, b.score))[0]?.config;
}
