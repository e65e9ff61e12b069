// The list of all integrations, and their hooks that run while a project is opened.
import type { LibraryTraits } from '../model/claims.js';
import type { LoaderApi } from '../model/facts/index.js';
import type { RunOptions } from '../model/approach.js';
import type { DiskFiles } from '../project/disk.js';
import { discover, layoutOf, type Project } from '../project/index.js';
import { memoize } from '../support/collections.js';
import { openToolbox } from './toolbox.js';
import * as all from './tools/index.js';
import type { Integration, Toolbox } from './types.js';

export const integrations: readonly Integration[] = Object.values(all);

export const loaderApis: readonly LoaderApi[] = integrations.flatMap((it) => it.loaderApis ?? []);

const libraries = integrations.flatMap((it) => it.libraries ?? []);

/** What the integrations know of a package, by the specifier that loads it. */
export const traitsOf = memoize((specifier: string): LibraryTraits =>
  Object.assign({}, ...libraries.flatMap(([pattern, traits]) => (pattern.test(specifier) ? traits : []))),
);

/**
 * Discovers a project. Its tools are read first, because they say which path aliases exist and what is build output.
 */
export function openProject(files: DiskFiles, options: RunOptions): { project: Project; tools: Toolbox } {
  const layout = layoutOf(files, options.answers);
  for (const path of integrations.flatMap((it) => it.whileListingFiles?.(layout) ?? [])) files.adopt(path);
  const tools = openToolbox(layout, options, integrations);
  const aliases = integrations.flatMap((it) => it.aliases?.(tools) ?? []);
  const builds = integrations.flatMap((it) => it.builds?.(tools) ?? []);
  return { project: discover(layout, aliases, builds), tools };
}
