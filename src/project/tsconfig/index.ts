// Loads all tsconfigs, and answers which one compiles a file and where its output goes.
import type { Answers } from '../../model/approach.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import type { ProjectFiles } from '../../model/files.js';
import type { TsConfig, TsConfigs } from '../../model/tsconfig.js';
import { groupBy, memoize } from '../../support/collections.js';
import { once } from '../../support/lazily.js';
import { folderOf, foldersAbove, inFolder } from '../../support/paths.js';
import { describeChains, readChains } from './discover.js';
import { markDualBuilds } from './dual.js';
import { namesItsFiles } from './members.js';
import { outputFolders, outputIn, sourceIn } from './outputs.js';
import { ownerOf } from './owner.js';

export function loadTsConfigs(files: ProjectFiles, answers: Answers['tsc'] = new Map()): TsConfigs {
  const findings: Finding[] = [];
  const chains = readChains(files, findings);
  // The options that tsc itself reported go in as the lowest base. They stand in for a base that we cannot find, as
  // under Yarn Plug'n'Play.
  for (const { path, layers } of chains)
    if (answers.has(path))
      layers.unshift({
        path: inFolder(folderOf(path), 'node_modules/resolved.json'),
        json: { compilerOptions: withoutPaths(answers.get(path)) },
      });
  const all = describeChains(files, chains);
  markDualBuilds(files, all);
  const projects = all.filter((config) => !config.isBase);
  const withoutFileList = new Set(chains.filter((chain) => !namesItsFiles(chain)).map((chain) => chain.path));
  const folders = once(() => new Set(projects.flatMap((config) => outputFolders(files, config))));
  const writersOf = writerFinder(projects);
  const of = memoize((path: string) => ownerOf(projects, withoutFileList, path));
  const sourceOf = memoize((output: string) => firstOf(writersOf(output), (config) => sourceIn(files, config, output)));
  const outputOf = (source: string): string | undefined => {
    // No config lists the JSON files that its sources import.
    const config = source.endsWith('.json') ? copierOf(projects, source) : of(source);
    return config && outputIn(config, source);
  };
  const isOutput = (path: string): boolean =>
    [path, ...foldersAbove(path)].some((it) => folders().has(it)) || sourceOf(path.replace(/\.map$/, '')) !== undefined;
  return { all, findings, of, outputOf, sourceOf, isOutput };
}

/**
 * Drops the options that hold paths: tsc reports them relative to the config, but a base's are relative to the base.
 */
const withoutPaths = (options: Record<string, unknown> = {}): Record<string, unknown> =>
  Object.fromEntries(Object.entries(options).filter(([name]) => !/(Dirs?|Url|File|Roots|^paths)$/.test(name)));

/** Returns a lookup of the configs whose output folder holds a path, in the order of `configs`. */
function writerFinder(configs: TsConfig[]): (path: string) => TsConfig[] {
  const places = configs.flatMap((config, rank) =>
    [...new Set([config.options.outDir ?? '', config.options.declarationDir ?? config.options.outDir ?? ''])].map(
      (folder) => ({ folder, config, rank }),
    ),
  );
  const byFolder = groupBy(places, ({ folder }) => (folder.startsWith('..') ? '' : folder));
  return (path) =>
    foldersAbove(path)
      .flatMap((folder) => byFolder.get(folder) ?? [])
      .sort((a, b) => a.rank - b.rank)
      .map(({ config }) => config);
}

/** The config that copies an imported JSON file to its `outDir`. */
const copierOf = (configs: TsConfig[], json: string): TsConfig | undefined =>
  configs.find((config) => outputIn(config, json) !== undefined && config.sources().includes(json));

function firstOf(configs: TsConfig[], find: (config: TsConfig) => string | undefined): string | undefined {
  for (const config of configs) {
    const found = find(config);
    if (found !== undefined) return found;
  }
  return undefined;
}
