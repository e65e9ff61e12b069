import type { Reader } from '../model/claims.js';
import type { Project } from '../project/index.js';

/** The source files whose path matches, in the packages that have a dependency. */
export function sourcesWith({ sources, packages, installed }: Project, dependency: string, pattern: RegExp): string[] {
  if (!packages.all.some((pkg) => installed.isDeclared(dependency, pkg))) return [];
  return sources.filter((path) => pattern.test(path) && installed.isDeclared(dependency, packages.of(path)));
}

/** For a tool that finds a file by convention, which is written down nowhere. */
export const byConvention = (tool: string, file: string): Reader => ({ tool, file });
