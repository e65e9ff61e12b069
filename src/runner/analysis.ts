import { analyzeAll } from '../analyze/all.js';
import { analyzeSource } from '../analyze/index.js';
import { Dependencies } from '../dependencies/index.js';
import { integrations, loaderApis, openProject } from '../integrations/index.js';
import { type Readings, readTools } from '../integrations/read.js';
import type { FileFacts } from '../model/facts/index.js';
import type { Graph } from '../model/graph.js';
import type { MigrateOptions } from '../model/options.js';
import type { DiskFiles } from '../project/disk.js';
import type { Project } from '../project/index.js';
import { survey } from '../survey/index.js';

/** All that is known of a project before anything is decided. It serves every attempt at a plan. */
export interface Analysis {
  project: Project;
  readings: Readings;
  graph: Graph;
  /** The graph in which `.cjs` and `.cts` files are converted too. */
  reopened(): Graph;
}

function analysisOf(readings: Readings, facts: ReadonlyMap<string, FileFacts>, dependencies: Dependencies): Analysis {
  const reopened = (): Graph => survey(readings, facts, dependencies, true);
  return { project: readings.project, readings, graph: survey(readings, facts, dependencies), reopened };
}

/** discover → analyze → survey. */
export async function analyzeProject(files: DiskFiles, options: MigrateOptions): Promise<Analysis> {
  const { project, tools } = openProject(files, options);
  const sources = project.sources.map((path) => ({ path, text: files.textOf(path) }));
  const facts = await analyzeAll(sources, loaderApis, options);
  return analysisOf(readTools(project, tools, integrations), facts, new Dependencies(project));
}

/** The same on one thread, for callers that cannot wait. */
export function analyzeProjectNow(files: DiskFiles, options: MigrateOptions): Analysis {
  const { project, tools } = openProject(files, options);
  const facts = new Map(project.sources.map((path) => [path, analyzeSource(path, files.textOf(path), loaderApis)]));
  return analysisOf(readTools(project, tools, integrations), facts, new Dependencies(project));
}
