// Code that reloads, replaces or intercepts modules, which only the CommonJS loader lets it do.
import { posix } from 'node:path';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Edge, Module } from '../model/plan.js';
import { importersOf, loadedBy, targetsOf } from '../model/queries.js';
import { groupBy } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { folderOf, inFolder } from '../support/paths.js';
import type { Decisions } from './decisions.js';

export function applyHooks(decisions: Decisions): void {
  for (const module of decisions.live) {
    for (const edge of module.edges) if (edge.load.mockKind) applyMock(decisions, edge);
    if (hookOf(module)) applyHook(decisions, module);
  }
}

function applyMock(decisions: Decisions, edge: Edge): void {
  const { from, to, load } = edge;
  const cause: Finding = {
    code: 'reloads-module',
    file: from.path,
    at: load.span.start,
    details: [load.specifier ?? 'a module'],
    tool: load.mocker?.tool,
  };
  if (load.mocker?.readsCaller)
    decisions.stepDown(from, 'reads-caller', { at: load.span.start, details: [load.mocker.tool], tool: cause.tool });
  const after = from.edges.slice(edge.index + 1);
  const end = after.findIndex((it) => it.load.mockKind !== 'stub');
  const stubs = (end === -1 ? after : after.slice(0, end)).map((it) => it.to);
  const mocked =
    load.mockKind === 'reload-all'
      ? reachable(targetsOf(edge), (it) => loadedBy(it).filter((other) => !stubs.includes(other)))
      : load.mockKind === 'reload' || (load.mockKind === 'replace' && to)
        ? targetsOf(edge)
        : [];
  for (const module of mocked) decisions.stepDown(module, 'reloaded', { cause });
}

function hookOf({ edges, facts }: Module): Module['facts']['traits']['hook'] {
  const compiler = edges.find(
    ({ load, outside, provided }) => load.kind === 'require' && outside?.traits.compiles && !provided,
  );
  return compiler ? { at: compiler.load.span.start, whileLoading: true } : facts.traits.hook;
}

/** The edges of a file that go through a loader which it has changed. */
export function hookedEdges(module: Module): Edge[] {
  const hook = hookOf(module);
  if (!hook) return [];
  const isCall = ({ load: { kind }, how }: Edge): boolean => kind === 'require' || how === 'require';
  // `mock(() => require('os'))` learns the name by watching that call, so a late one of a builtin counts too.
  const isAfter = ({ load, target }: Edge): boolean =>
    load.timing === 'lazy' || (hook.whileLoading && load.span.start >= hook.at && target?.kind !== 'builtin');
  return module.edges.filter((edge) => edge.runs && isCall(edge) && isAfter(edge));
}

function applyHook(decisions: Decisions, module: Module): void {
  const { hook, loadsForOthers } = module.facts.traits;
  const edges = hookedEdges(module);
  const cause: Finding = {
    code: 'hooks-loader',
    file: module.path,
    at: hook?.at ?? edges[0]?.load.span.start,
    tool: hook?.tool,
  };
  // A patch made while loading also reaches whatever the importers require afterwards.
  const later = hook?.whileLoading
    ? module.importers.flatMap(({ from, load }) =>
        from.edges.filter((it) => it.runs && it.load.span.start > load.span.start),
      )
    : [];
  for (const { from } of later) decisions.stepDown(from, 'reloaded', { cause });
  const roots = [
    ...[...edges, ...later].flatMap((edge) => targetsOf(edge)),
    ...namedByCallers(decisions, module, edges),
  ];
  const stubbed = new Set(hook?.keys?.map(stemOf));
  for (const loaded of reachable(roots, loadedBy<Module>)) {
    decisions.stepDown(loaded, 'reloaded', { cause });
    // Its stubs are matched by specifier, which a new name would change.
    if (hook && (loadsForOthers || stubbed.has(stemOf(loaded.path)))) decisions.pin(loaded, 'file');
  }
}

const stemOf = (path: string): string => posix.basename(path.replace(/(\/index)?(\.[cm]?[jt]s)?$/, ''));

/** A helper such as `fresh('./db')` reloads whatever it is given, so the names stand in its callers. */
function namedByCallers({ graph, modules }: Decisions, helper: Module, hooked: Edge[]): Module[] {
  const { hook, loadsForOthers } = helper.facts.traits;
  const isComputed = hooked.some(({ load }) => load.specifier === undefined);
  const callers =
    hook && loadsForOthers ? [...reachable(importersOf(helper), importersOf)] : isComputed ? importersOf(helper) : [];
  if (callers.length === 0) return [];
  const pathReferences = groupBy(graph.pathReferences, ({ by }) => by.path);
  return callers.flatMap(({ path, facts }) => {
    const names = facts.mentions.filter((it) => it.role === 'other' && !it.open && it.path.startsWith('.'));
    const seen = (pathReferences.get(path) ?? []).filter(
      ({ mention, folder }) => folder === undefined && names.includes(mention),
    );
    // The helper may take a name from its own folder, or from its caller's.
    const stems = names.flatMap((it) => [path, helper.path].map((base) => inFolder(folderOf(base), it.path)));
    const spelled = stems.flatMap((stem) =>
      ['', '.js', '.ts', '/index.js', '/index.ts'].map((ending) => stem + ending),
    );
    return [...seen.flatMap((it) => it.modules.map((module) => module.path)), ...spelled].flatMap(
      (it) => modules.get(it) ?? [],
    );
  });
}
