import { analyzeAll } from '../analyze/all.js';
import { analyzeSource } from '../analyze/index.js';
import { Dependencies } from '../dependencies/index.js';
import { integrations, loaderApis, openProject } from '../integrations/index.js';
import { type Readings, readTools } from '../integrations/read.js';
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
}

const textsOf = ({ sources, files }: Project): [string, string][] => sources.map((path) => [path, files.textOf(path)]);

/** discover → analyze → survey. */
export async function analyzeProject(files: DiskFiles, options: MigrateOptions): Promise<Analysis> {
  const { project, tools } = openProject(files, options);
  const dependencies = new Dependencies(project);
  const facts = await analyzeAll(textsOf(project), loaderApis, options, (path, { loads }) =>
    dependencies.readAhead(path, loads),
  );
  const readings = readTools(project, tools, integrations);
  return { project, readings, graph: survey(readings, facts, dependencies) };
}

/** The same on one thread, for callers that cannot wait. */
export function analyzeProjectNow(files: DiskFiles, options: MigrateOptions): Analysis {
  const { project, tools } = openProject(files, options);
  const facts = new Map(textsOf(project).map(([path, text]) => [path, analyzeSource(path, text, loaderApis)]));
  const readings = readTools(project, tools, integrations);
  return { project, readings, graph: survey(readings, facts, new Dependencies(project)) };
}
