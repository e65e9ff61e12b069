import type { Finding } from '../../model/diagnostics/catalog.js';
import type { ProjectFiles } from '../../model/files.js';
import { isUnder } from '../../support/paths.js';
import { describeChains, readChains } from './discover.js';
import { markDualBuilds } from './dual.js';
import { once } from '../../support/lazily.js';
import { namesItsFiles } from './members.js';
import { outputFolders, outputIn, sourceIn } from './outputs.js';
import { ownerOf } from './owner.js';
import type { TsConfig, TsConfigs } from '../../model/tsconfig.js';

export function loadTsConfigs(files: ProjectFiles): TsConfigs {
  const findings: Finding[] = [];
  const chains = readChains(files, findings);
  const all = describeChains(files, chains);
  markDualBuilds(files, all);
  const projects = all.filter((config) => !config.isBase);
  const open = new Set(chains.filter((chain) => !namesItsFiles(chain)).map((chain) => chain.path));
  const folders = once(() => projects.flatMap((config) => outputFolders(files, config)));
  const of = remembered((path) => ownerOf(projects, open, path));
  const sourceOf = remembered((output) => firstOf(projects, (config) => sourceIn(files, config, output)));
  const outputOf = (source: string): string | undefined => {
    // No config lists the JSON files that its sources import.
    const config = source.endsWith('.json') ? copierOf(projects, source) : of(source);
    return config && outputIn(config, source);
  };
  const isOutput = (path: string): boolean =>
    folders().some((folder) => isUnder(folder, path)) || sourceOf(path.replace(/\.map$/, '')) !== undefined;
  return { all, findings, of, outputOf, sourceOf, isOutput };
}

const copierOf = (configs: TsConfig[], json: string): TsConfig | undefined =>
  configs.find((config) => outputIn(config, json) !== undefined && config.sources().includes(json));

function firstOf(configs: TsConfig[], find: (config: TsConfig) => string | undefined): string | undefined {
  for (const config of configs) {
    const found = find(config);
    if (found !== undefined) return found;
  }
  return undefined;
}

function remembered<T>(compute: (path: string) => T | undefined): (path: string) => T | undefined {
  const known = new Map<string, T | undefined>();
  return (path) => {
    if (!known.has(path)) known.set(path, compute(path));
    return known.get(path);
  };
}
