import { analyzeAll } from '../analyze/all.js';
import { analyzeSource } from '../analyze/index.js';
import { Dependencies } from '../dependencies/index.js';
import { integrations, loaderApis, openProject } from '../integrations/index.js';
import { type Readings, readTools } from '../integrations/read.js';
import { type Answers, type Approach, AS_IT_IS, type RunOptions } from '../model/approach.js';
import type { FileFacts } from '../model/facts/index.js';
import type { Graph } from '../model/graph.js';
import type { DiskFiles } from '../project/disk.js';
import { withEdits } from '../project/edited.js';
import type { Project } from '../project/index.js';
import { survey } from '../survey/index.js';

/**
 * All that is known of a project before anything is decided: its files, what its tools do with them, and the module
 * graph. Making one takes most of a run's time, so one serves every attempt at a plan with the same approach.
 */
export interface Analysis {
  /** The files without the approach's small edits. `project.files` has them applied. */
  disk: DiskFiles;
  approach: Approach;
  project: Project;
  readings: Readings;
  graph: Graph;
  dependencies: Dependencies;
  /** The graph under other assumptions, for telling the user what could be converted. */
  surveyWith(options: Pick<RunOptions, 'reopensCjs' | 'ignoresBans'>): Graph;
  /** The same project under another approach. Only the files that differ are parsed again. */
  under(approach: Approach): Analysis;
  /** The analysis of other files, as an upgrade has left them. `isInstalled`: node_modules has changed too. */
  on(files: DiskFiles, isInstalled?: boolean, options?: RunOptions): Analysis;
  /** The same project, with the settings that ESLint, Jest and tsc have reported under `--verify`. */
  knowing(answers: Answers): Analysis;
}

type Opened = ReturnType<typeof openProject>;

/** Keeps each file's facts for as long as its text stays the same, so that only edited files are parsed again. */
class FactsCache {
  private readonly known = new Map<string, { text: string; facts: FileFacts }>();

  add(path: string, text: string, facts: FileFacts): FileFacts {
    this.known.set(path, { text, facts });
    return facts;
  }

  of({ sources, files }: Project): Map<string, FileFacts> {
    return new Map(
      sources.map((path) => {
        const [text, known] = [files.textOf(path), this.known.get(path)];
        return [path, known?.text === text ? known.facts : this.add(path, text, analyzeSource(path, text, loaderApis))];
      }),
    );
  }
}

function analysisOf(
  disk: DiskFiles,
  { project, tools }: Opened,
  cache: FactsCache,
  dependencies: Dependencies,
): Analysis {
  const readings = readTools(project, tools, integrations);
  const facts = cache.of(project);
  const surveyWith = (more: RunOptions): Graph => survey(readings, facts, dependencies, { ...tools.options, ...more });
  const { approach = AS_IT_IS } = tools.options;
  const reopen = (options: RunOptions): Analysis => {
    const files = (options.approach ?? approach).smallEdits.reduce(
      (before, { edits }) => withEdits(before, edits),
      disk,
    );
    return analysisOf(disk, openProject(files, { ...tools.options, ...options }), cache, dependencies);
  };
  const under = (other: Approach): Analysis => reopen({ approach: other });
  const knowing = (answers: Answers): Analysis => reopen({ answers });
  const on = (files: DiskFiles, isInstalled = false, options: RunOptions = {}): Analysis => {
    const opened = openProject(files, { ...tools.options, ...options });
    return analysisOf(files, opened, cache, isInstalled ? new Dependencies(opened.project) : dependencies);
  };
  return { disk, approach, project, readings, graph: surveyWith({}), dependencies, surveyWith, under, on, knowing };
}

/** discover → analyze → survey. */
export async function analyzeProject(files: DiskFiles, options: RunOptions): Promise<Analysis> {
  const opened = openProject(files, options);
  const sources = opened.project.sources.map((path) => ({ path, text: files.textOf(path) }));
  const cache = new FactsCache();
  for (const [path, facts] of await analyzeAll(sources, loaderApis, options))
    cache.add(path, files.textOf(path), facts);
  return analysisOf(files, opened, cache, new Dependencies(opened.project));
}

/** `analyzeProject` without worker threads, for synchronous callers. */
export function analyzeProjectNow(files: DiskFiles, options: RunOptions): Analysis {
  const opened = openProject(files, options);
  return analysisOf(files, opened, new FactsCache(), new Dependencies(opened.project));
}
