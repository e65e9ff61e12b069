import { posix } from 'node:path';
import { folderOf, inFolder, relativeSpecifier } from '../support/paths.js';
import { isWithin } from '../project/node-version.js';
import { reachable } from '../support/graphs.js';
import type { Graph } from './graph.js';
import { targetsOf, type Extension, type Module, type View } from './model.js';

/** The first release whose Node extension host loads an ES module. Its web host is left as CommonJS. */
const LOADS_ESM = '>=1.100.0';
const LIFECYCLE = ['activate', 'deactivate'];

const AS_ESM: View = { whole: 'namespace', has: (name) => name !== 'default', transpiled: false, json: false };
const THROUGH_SHIM: View = { whole: 'default', has: () => false, transpiled: false, json: false };

/** VS Code loads an extension in its own Node, and offers its API as a module that is not on disk. */
export function planExtensions(graph: Graph): void {
  for (const [pkg, plan] of graph.packages) {
    const { engines, main, browser } = pkg.manifest;
    const entryAt = (name: unknown): Module | undefined =>
      typeof name === 'string' ? graph.at(graph.project.resolver.sourceAt(inFolder(pkg.folder, name))) : undefined;
    const entry = engines?.vscode && plan.mode === 'type' ? entryAt(main) : undefined;
    if (!entry) continue;
    const loadsEsm = isWithin(engines?.vscode?.replace(/-insider$/, ''), LOADS_ESM);
    const beside = (name: string): string => inFolder(folderOf(entry.path), `${name}.c${entry.typed ? 'ts' : 'js'}`);
    const stem = posix.basename(entry.path).replace(/\.\w+$/, '');
    plan.extension = loadsEsm ? { entry } : { entry, wrapper: beside(`${stem}-entry`), shim: beside('vscode-api') };
    Object.assign(entry.exposure, {
      public: false,
      loaded: false,
      pinned: undefined,
      namesNeeded: LIFECYCLE.filter((name) => entry.facts.exports.members.some((it) => it.name === name)),
    });
    const members = [...graph.live()].filter((module) => module.pkg === pkg);
    // Whatever loads the entry by a computed name, as a test host does, takes that name from `main`.
    for (const { edges } of members)
      for (const edge of edges) edge.candidates = edge.candidates.filter((it) => it !== entry);
    const users = members.filter(({ edges }) => edges.some(({ load }) => load.specifier === 'vscode'));
    for (const module of reachable([entry, ...users], ({ edges }) => edges.flatMap(targetsOf)))
      adapt(module, plan.extension);
    const web = entryAt(browser);
    for (const module of reachable(web ? [web] : [], ({ edges }) => edges.flatMap(targetsOf)))
      graph.stepDown(module, 'tool-config', { details: ["VS Code's web extension host"] });
  }
}

function adapt(module: Module, { shim }: Extension): void {
  const isOld = shim !== undefined;
  module.host = {
    ...module.host,
    requireEsm: 'none',
    main: false,
    dirname: module.host.dirname && !isOld,
    attributes: module.host.attributes && !isOld,
  };
  for (const edge of module.edges.filter(({ load }) => load.specifier === 'vscode' && load.kind !== 'type')) {
    const specifier =
      shim && edge.runs ? relativeSpecifier(folderOf(module.path), shim.replace(/ts$/, 'js')) : undefined;
    edge.provided = { view: specifier ? THROUGH_SHIM : AS_ESM, specifier };
  }
}
