// Finds the project's tsconfigs: by name, in `tsc -p` scripts, and through `extends` and `references`.
import { posix } from 'node:path';
import type { Finding } from '../../model/diagnostics/catalog.js';
import { EsmshiftError } from '../../model/errors.js';
import type { ProjectFiles } from '../../model/files.js';
import { type ExtendsChain, isProjectFile, readChain, referencesOf } from './chain.js';
import { describeConfig } from './config.js';
import { emitsJavaScript } from './defaults.js';
import { manifestsAbove } from './manifest.js';
import { namesItsFiles } from './members.js';
import { optionsOf } from './options.js';
import { tscCallsIn } from './scripts.js';
import type { TsConfig } from '../../model/tsconfig.js';

const CONFIG_NAME = /(^|\/)(tsconfig[^/]*|jsconfig)\.json$/;
const DEFAULT_NAME = /^[jt]sconfig\.json$/;

export function readChains(files: ProjectFiles, findings: Finding[]): ExtendsChain[] {
  const paths = new Set(files.paths.filter((path) => path.endsWith('.json') && CONFIG_NAME.test(path)));
  const manifests = files.paths.filter((path) => /(^|\/)package\.json$/.test(path));
  // `tsc -p` takes a config of any name.
  for (const { projects } of manifests.flatMap((manifest) => tscCallsIn(files, manifest)))
    for (const path of projects) if (files.has(path)) paths.add(path);
  const chains: ExtendsChain[] = [];
  for (const path of paths) {
    const chain = tryChain(files, path, findings);
    if (!chain) continue;
    chains.push(chain);
    for (const name of chain.missing) findings.push({ code: 'tsconfig-base-missing', file: path, details: [name] });
    for (const other of [...chain.layers.map((layer) => layer.path), ...referencesOf(chain)]) {
      if (isProjectFile(other) && files.has(other)) paths.add(other);
    }
  }
  return chains;
}

function tryChain(files: ProjectFiles, path: string, findings: Finding[]): ExtendsChain | undefined {
  try {
    return readChain(files, path);
  } catch (error) {
    // Only the root tsconfig.json or jsconfig.json must parse. Any other may be a fixture that is broken on purpose.
    if (!(error instanceof EsmshiftError) || DEFAULT_NAME.test(path)) throw error;
    findings.push({ code: 'tsconfig-unreadable', file: path, details: error.message.split('\n', 1) });
    return undefined;
  }
}

/** One `TsConfig` for each file, and one more for each script that overrides it, as `tsc --outDir esm` does. */
export function describeChains(files: ProjectFiles, chains: readonly ExtendsChain[]): TsConfig[] {
  const manifests = new Set(chains.flatMap((chain) => manifestsAbove(files, chain.path)));
  const calls = [...manifests].flatMap((manifest) => tscCallsIn(files, manifest));
  const used = new Set([...calls.flatMap((call) => call.projects), ...chains.flatMap(referencesOf)]);
  const extended = new Set(chains.flatMap((chain) => chain.layers.slice(0, -1).map((layer) => layer.path)));
  return chains.flatMap((chain) => {
    const isBase = extended.has(chain.path) && !used.has(chain.path) && !looksComplete(chain);
    const variants = calls.filter(
      ({ projects, overrides }) =>
        projects.includes(chain.path) &&
        Object.keys(overrides).length > 0 &&
        emitsJavaScript({ ...optionsOf(chain), ...overrides }),
    );
    return [undefined, ...variants].map((call) => describeConfig(files, chain, isBase, call));
  });
}

/**
 * Whether a config that others extend is also used by itself: editors find `tsconfig.json` by its name, and a config
 * with a file list and an `outDir` is a build, unless it has a name like `tsconfig.base.json`.
 */
const looksComplete = (chain: ExtendsChain): boolean =>
  DEFAULT_NAME.test(posix.basename(chain.path)) ||
  (namesItsFiles(chain) &&
    optionsOf(chain).outDir !== undefined &&
    !/base|common(?!js)|shared/.test(posix.basename(chain.path)));
