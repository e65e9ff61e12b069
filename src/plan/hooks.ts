// Keeps CommonJS what mocks and require hooks act on: proxyquire, rewire, `delete require.cache[…]`,
// `Module._load = …`. They all work through the CommonJS loader, which imports bypass.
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

/** Steps down the modules that one call, such as `proxyquire('./price', stubs)`, reloads or replaces. */
function applyMock(decisions: Decisions, edge: Edge): void {
  const { from, to, load } = edge;
  const cause: Finding = {
    code: 'reloads-module',
    file: from.path,
    at: load.span.start,
    details: [load.specifier ?? 'a module'],
    tool: load.mocker?.tool,
  };
  // quibble finds its caller on the stack, and fails on the `file:` URL of an ES module.
  if (load.mocker?.readsCaller)
    decisions.stepDown(from, 'reads-caller', { at: load.span.start, details: [load.mocker.tool], tool: cause.tool });
  // The keys of the call's stubs are the loads right after it. A stubbed module is not loaded, so it may convert.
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

/** Where a file changes the loader: by its own code, or by loading a compiler as in `require('@babel/register')`. */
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
  // A builtin after a hook may be imported, but not one in a function: `mock(() => require('os'))` learns which module
  // to mock by watching that call.
  const isAfter = ({ load, target }: Edge): boolean =>
    load.timing === 'lazy' || (hook.whileLoading && load.span.start >= hook.at && target?.kind !== 'builtin');
  return module.edges.filter((edge) => edge.runs && isCall(edge) && isAfter(edge));
}

/** Steps down all that may load through a file's hook. */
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
    // The hook matches its stubs by specifier, as in `id === './mail'`, and a rename to `.cjs` would change that.
    if (hook && (loadsForOthers || stubbed.has(stemOf(loaded.path)))) decisions.pin(loaded, 'file');
  }
}

/** `mail`, for both `./mail` and `lib/mail/index.js`. */
const stemOf = (path: string): string => posix.basename(path.replace(/(\/index)?(\.[cm]?[jt]s)?$/, ''));

/** The modules that a helper reloads for its callers. Only they have the names, as in `fresh('./db')`. */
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
    // The helper may resolve a name from its own folder, or from its caller's.
    const stems = names.flatMap((it) => [path, helper.path].map((base) => inFolder(folderOf(base), it.path)));
    const guessed = stems.flatMap((stem) =>
      ['', '.js', '.ts', '/index.js', '/index.ts'].map((ending) => stem + ending),
    );
    return [...seen.flatMap((it) => it.modules.map((module) => module.path)), ...guessed].flatMap(
      (it) => modules.get(it) ?? [],
    );
  });
}
