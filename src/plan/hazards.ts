import type { Finding } from '../model/diagnostics/catalog.js';
import { folderOf, inFolder } from '../support/paths.js';
import { COMPILER_HOOKS } from '../project/tools/records.js';
import { reachable } from '../support/graphs.js';
import type { Graph } from './graph.js';
import { isOrphan } from './mentions.js';
import { targetsOf, usesOf, type Edge, type Module } from './model.js';
import { hold, matcherFor } from './scope.js';

/** Steps down the files that cannot be ES modules, whatever the rest of the plan is. */
export function applyHazards(graph: Graph): void {
  const isKept = matcherFor(graph, graph.input.options.keep, '');
  for (const module of graph.live()) {
    const held = graph.input.held.get(module.path);
    const { keepAt } = module.facts.traits;
    if (held) graph.stepDown(module, held.code, held);
    if (isKept(module.path) || keepAt !== undefined) graph.stepDown(module, 'kept', { at: keepAt });
    if (module.facts.failure) unread(graph, module);
    else ownHazards(graph, module);
  }
  for (const module of graph.live()) {
    for (const edge of module.edges) hazardsOfUse(graph, edge);
    applyHooks(graph, module);
  }
  holdEntriesOfMainReaders(graph);
}

function unread(graph: Graph, module: Module): void {
  const { failure, traits } = module.facts;
  if (!failure || module.status !== 'open') return;
  const { exposure } = module;
  const isNeeded = !isOrphan(module);
  const isUsed = isNeeded || exposure.public || exposure.started || exposure.loaded || exposure.test;
  const finding = { ...failure, file: module.path };
  if (failure.code === 'parse-error' && isNeeded) graph.findings.push({ ...finding, code: 'needed-file-unparsed' });
  if (
    isUsed &&
    !traits.esm &&
    graph.stepDown(module, failure.code === 'parse-error' ? 'unread' : failure.code, failure)
  )
    return;
  if (!isNeeded || failure.code !== 'parse-error') graph.findings.push(finding);
  hold(module, isUsed ? 'frozen' : 'data');
  if (traits.esm) module.format = 'esm';
}

function ownHazards(graph: Graph, module: Module): void {
  const { facts, host, exposure } = module;
  if (module.declaration) return;
  const hazard = facts.hazards.find(({ code }) => !(facts.traits.esm && code === 'direct-eval'));
  const mustTell = hazard && module.status === 'open' && module.format === 'esm' && module.origin !== 'native';
  if (hazard && !graph.stepDown(module, hazard.code, hazard) && mustTell && module.format === 'esm') {
    graph.findings.push({ code: 'left-to-bundler', file: module.path, at: hazard.at });
  }
  const [nodeOnly] = host.node ? [] : facts.globals;
  if (nodeOnly && !facts.traits.needsCompiler) graph.stepDown(module, 'node-only', { at: nodeOnly.start });
  const [reference] = facts.exports.references;
  const value = facts.exports.assignment?.value.name;
  const isMerged =
    host.stringExports && facts.esmExports.locals.some(([name, local]) => name === 'default' && local === value);
  if (facts.esmExports.names.length > 0 && facts.exports.form !== 'none' && !isMerged) {
    graph.stepDown(module, 'mixed-exports', { at: facts.exports.assignment?.statement.start ?? reference?.start });
  }
  const needsValue = facts.exportEquals !== undefined || facts.exports.form === 'assigned';
  if (!host.stringExports && needsValue && (exposure.public || exposure.loaded))
    graph.stepDown(module, 'compiler-too-old');
}

/** What a consumer does to a module can rule out ESM for either of them. */
function hazardsOfUse(graph: Graph, edge: Edge): void {
  const { from, to, load } = edge;
  const cause: Finding = {
    code: 'reloads-module',
    file: from.path,
    at: load.span.start,
    details: [load.specifier ?? 'a module'],
  };
  if (load.grip === 'reload' || load.grip === 'reload-all') {
    const gripped = load.grip === 'reload' ? targetsOf(edge) : reachable(targetsOf(edge), requiredBy);
    for (const module of gripped) graph.stepDown(module, 'reloaded', { cause });
  }
  if (load.grip === 'replace' && to) graph.stepDown(to, 'reloaded', { cause });
  if (!to || !edge.runs) return;
  const uses = usesOf(edge);
  const written = uses.some(({ writes }) => writes.length > 0);
  const isNamespace = load.clause?.bindings.every(({ imported }) => imported === '*' || imported === '=') ?? true;
  if (written && isNamespace && to.facts.esmExports.names.length > 0 && to.facts.exports.form === 'none') {
    graph.stepDown(to, 'exports-replaced', { details: [from.path] });
  }
  const { sloppyThis, frozen, readOnly } = to.facts.exports;
  if (sloppyThis.length > 0 || (!from.facts.traits.strict && frozen.length + readOnly.length > 0))
    sloppyUse(graph, edge, to);
}

/** Calls and writes that go well only while one of the two files is sloppy. */
function sloppyUse(graph: Graph, { from, load, index }: Edge, to: Module): void {
  const { sloppyThis, frozen, readOnly } = to.facts.exports;
  for (const event of from.facts.effects.units.flatMap(({ events }) => events)) {
    if (event.kind !== 'touch' || event.load !== index) continue;
    const [name = '', deeper] = event.names;
    const isDetached = name !== '' || load.use.called;
    if (event.plainCall && deeper === undefined && isDetached && sloppyThis.includes(name))
      graph.stepDown(to, 'sloppy-this');
    const refuses = deeper === undefined ? frozen.includes('') || readOnly.includes(name) : frozen.includes(name);
    if (event.assigns && refuses && !from.facts.traits.strict) graph.stepDown(from, 'silent-write', { at: event.at });
  }
}

const requiredBy = ({ edges }: Module): Module[] => edges.filter(({ runs }) => runs).flatMap(targetsOf);

/** The edges of a file that go through a loader which it has changed. */
export function hookedEdges(module: Module): Edge[] {
  const compiler = module.edges.find(
    ({ load }) => load.kind === 'require' && COMPILER_HOOKS.test(load.specifier ?? ''),
  );
  const hook = compiler ? { at: compiler.load.span.start, whileLoading: true } : module.facts.traits.hook;
  if (!hook) return [];
  const isAfter = ({ load }: Edge): boolean =>
    load.timing === 'lazy' || (hook.whileLoading && load.span.start >= hook.at);
  return module.edges.filter(
    (edge) => edge.runs && edge.how === 'require' && edge.target?.kind !== 'builtin' && isAfter(edge),
  );
}

function applyHooks(graph: Graph, module: Module): void {
  const { jestMockAt, hook } = module.facts.traits;
  if (jestMockAt !== undefined && !module.typed) graph.stepDown(module, 'jest-mock', { at: jestMockAt });
  // Jest loads manual mocks with require.
  if (/(^|\/)__mocks__\//.test(module.path) && !module.typed) graph.stepDown(module, 'jest-mock');
  const edges = hookedEdges(module);
  const cause: Finding = { code: 'hooks-loader', file: module.path, at: hook?.at ?? edges[0]?.load.span.start };
  // A helper that reloads whatever it is given gets the names from its callers.
  const importersOf = ({ importers }: Module): Module[] => importers.map(({ from }) => from);
  const isComputed = edges.some(({ load }) => load.specifier === undefined);
  const loadsForOthers = hook && /\b(\w*[pP]arent\.require|_load)\(/.test(graph.project.files.read(module.path) ?? '');
  const callers = loadsForOthers
    ? [...reachable(importersOf(module), importersOf)]
    : isComputed
      ? importersOf(module)
      : [];
  const named = callers.flatMap(({ path, facts }) =>
    facts.mentions.flatMap((it) =>
      it.role === 'other' && !it.open && it.path.startsWith('.')
        ? [path, module.path].flatMap(
            (base) => graph.at(graph.project.resolver.sourceAt(inFolder(folderOf(base), it.path))) ?? [],
          )
        : [],
    ),
  );
  // A patch made while loading also reaches whatever the importers require afterwards.
  const later = hook?.whileLoading
    ? module.importers.flatMap(({ from, load }) =>
        from.edges.filter((it) => it.runs && it.load.span.start > load.span.start),
      )
    : [];
  for (const { from } of later) graph.stepDown(from, 'reloaded', { cause });
  for (const it of reachable([...[...edges, ...later].flatMap(targetsOf), ...named], requiredBy)) {
    graph.stepDown(it, 'reloaded', { cause });
    // Its stubs are matched by specifier, which a new name would change.
    if (loadsForOthers) it.exposure.pinned = 'file';
  }
}

/** `require.main` is undefined once the entry point is an ES module. */
function holdEntriesOfMainReaders(graph: Graph): void {
  for (const reader of graph.live()) {
    if (!reader.facts.traits.readsMain) continue;
    for (const entry of reachable([reader], ({ importers }) => importers.map(({ from }) => from))) {
      if (entry.exposure.started && isOrphan(entry))
        graph.stepDown(entry, 'main-module', { details: ['require.main'], cause: reader.cause });
    }
  }
}
