import type { Project } from '../project/index.js';
import { folderOf, inFolder } from '../support/paths.js';
import { inlineImports, isPage, workerStarts, type WorkerStart } from '../project/page-scripts.js';
import { contains } from '../text/edits.js';
import type { Span } from '../model/text.js';
import type { Graph } from './graph.js';
import type { Module, Plan } from './model.js';
import { hold } from './scope.js';

const SERVED = ['', 'public', 'static'];

/** Which page runs a file is not always known, so an address may start at any page's folder. */
function moduleAt(project: Project, plan: Plan, file: string, address: string, fromFile: boolean): Module | undefined {
  const isExact = (fromFile || isPage(file)) && !address.startsWith('/');
  const pages = isExact || isPage(file) ? [] : project.files.paths.filter(isPage).map(folderOf);
  const above = pages.filter((folder) => file.startsWith(folder));
  const bases = isExact ? [folderOf(file)] : [...above, folderOf(file), ...pages, ...SERVED];
  return bases.map((base) => plan.modules.get(inFolder(base, address.replace(/^\//, '')))).find(Boolean);
}

/** The project's workers that a page or a source file starts. */
export function workersOf(project: Project, plan: Plan, file: string): (WorkerStart & { worker: Module })[] {
  const names = plan.modules.get(file)?.facts.freeNames;
  const mayStart = names?.some((name) => /^((Shared)?Worker|navigator|window)$/.test(name)) ?? true;
  const text = mayStart ? (project.files.read(file) ?? '') : '';
  return workerStarts(text).flatMap((start) => {
    const { address, fromFile } = start;
    const worker = moduleAt(project, plan, file, text.slice(address.start, address.end), fromFile);
    return worker ? { ...start, worker } : [];
  });
}

/** Finds what pages and classic scripts load from inside their code, which no edge of the graph shows. */
export function followPages(graph: Graph): void {
  const { project } = graph;
  const refer = (file: string, { start, end }: Span, module: Module | undefined): void => {
    if (!module || project.references.some((it) => it.file === file && it.start === start)) return;
    const text = project.files.read(file)?.slice(start, end) ?? '';
    const place = { file, start, end, text, base: folderOf(file) };
    project.references.push({ ...place, sources: [module.path], form: 'one', role: 'module-script' });
  };
  for (const file of project.files.paths.filter((path) => isPage(path) || graph.modules.has(path))) {
    for (const { address, worker } of workersOf(project, graph, file)) {
      worker.exposure.worker = true;
      // A module worker has no `importScripts`.
      if (worker.facts.freeNames.includes('importScripts')) keepClassic(graph, worker, file);
      if (isPage(file) || graph.at(file)?.status === 'data') refer(file, address, worker);
    }
    const text = isPage(file) ? (project.files.read(file) ?? '') : '';
    for (const span of inlineImports(text))
      refer(file, span, moduleAt(project, graph, file, text.slice(span.start, span.end), true));
  }
}

/** It uses CommonJS only after testing for it, so a page runs it as it is and gets its globals. */
function runsAsClassic({ facts: { guards, foldedTests, traits }, edges }: Module): boolean {
  const tested = [...guards.map(({ statement }) => statement), ...foldedTests];
  const isTested = ({ load }: Module['edges'][number]): boolean => tested.some((span) => contains(span, load.span));
  return !traits.esm && tested.length > 0 && edges.every(isTested);
}

/** As a module, a script that works in a page today would lose the globals that it offers. */
export function keepClassicScripts(graph: Graph): void {
  for (const { role, sources, file } of graph.project.references) {
    const module = role === 'classic-script' ? graph.at(sources[0]) : undefined;
    if (module && runsAsClassic(module)) keepClassic(graph, module, file);
  }
}

function keepClassic(graph: Graph, module: Module, loader: string): void {
  if (module.status !== 'open' || module.facts.traits.esm) return;
  const worksAsItIs = module.importers.length === 0 && (!module.facts.traits.commonjs || runsAsClassic(module));
  if (worksAsItIs) hold(module, 'data');
  else graph.stepDown(module, 'read-as-text', { details: [loader] });
}
