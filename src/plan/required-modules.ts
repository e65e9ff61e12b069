import { type Constraints, type Edge, isRequired, type Module } from '../model/plan.js';
import { claimsOn, needsObject, targetsOf, usesOf } from '../model/queries.js';
import type { Decisions } from './decisions.js';
import { keepForLack } from './hazards.js';
import { mayUnwrap } from './unwrap.js';

/** TypeScript before 5.8 refuses any import of an ES module from a CommonJS file, even of a type. */
const isRefused = ({ from, load }: Edge): boolean =>
  from.format === 'commonjs' && from.host.refusesEsmImports === true && load.clause !== undefined && !from.declaration;

/** `require('./a');` makes no use of what it gets, so a compiler's namespace does as well as the value. */
const ignoresNamespace = ({ from, load }: Edge): boolean =>
  from.host.requireEsm === 'namespace' && load.site?.bare !== undefined;

/** Whether `require` can still get what it needs once the target is an ES module. */
function canRequire(edge: Edge, { shape }: Module, constraints: Constraints): boolean {
  const { requireEsm, compiled, onlyCompiled, onlyBundled } = edge.from.host;
  if (isRefused(edge)) return false;
  // After `jest.mock('./db', factory)`, the real file is never loaded.
  if (edge.standIn === 'always' && compiled) return true;
  if (requireEsm === 'value' || ignoresNamespace(edge)) return true;
  // With a `"module.exports"` export, Node gives the value where a compiler gives the namespace. `.default` cannot suit
  // a file that runs both ways.
  if (mayUnwrap(edge, constraints)) return onlyCompiled || onlyBundled || !shape?.requireValue;
  if (requireEsm === 'none') return false;
  return (compiled && !shape) || takesOnlyNames(edge, shape?.hasDefault);
}

const takesOnlyNames = (edge: Edge, hasDefault = false): boolean =>
  edge.to !== undefined && !hasDefault && !usesOf(edge).some(needsObject);

const hostOf = ({ host }: Module): string =>
  host.loader?.name ?? (host.node ? 'this version of Node or TypeScript' : 'a bundler');

/**
 * Keeps as CommonJS whatever is required where `require` cannot load an ES module, as under Jest or an older Node. That
 * spreads, since the loads of such a file stay requires too.
 */
export function keepRequiredModules(decisions: Decisions): void {
  for (const module of decisions.converted())
    if (module.shape?.requireValue && !module.host.stringExports) keepForLack(decisions, module, 'stringExports');
  const pending = [...decisions.live];
  const keep = (edge: Edge, target: Module): void => {
    const { from } = edge;
    // A computed require would find the forwarder. That is an ES module, which not every host can require, and none
    // while it is still loading. So the file itself must keep its name.
    const closesCycle = from.inCycle && target.inCycle;
    if (!edge.to && target.pin && (from.host.requireEsm !== 'value' || closesCycle)) decisions.pin(target, 'file');
    if (target.format === 'commonjs' || canRequire(edge, target, decisions.constraints)) return;
    const tool = from.host.loader?.name ?? (from.host.refusesEsmImports ? 'TypeScript' : undefined);
    const reason = { details: [from.path, hostOf(from)], tool, cause: from.cause ?? edge.cause };
    if (decisions.stepDown(target, 'required-as-commonjs', reason)) pending.push(target);
    else if (isCompiledByHook(decisions, edge, target)) leaveForHook(decisions, edge, target);
  };
  for (let module = pending.pop(); module; module = pending.pop()) {
    if (module.format === 'commonjs') pending.push(...keepPartners(decisions, module));
    for (const edge of module.edges)
      if (isRequired(edge) || isRefused(edge)) for (const target of targetsOf(edge)) keep(edge, target);
  }
}

/** TypeScript has been requiring a `.js` file in ES syntax, where Node could not. So a hook must have compiled it. */
const isCompiledByHook = (decisions: Decisions, { from }: Edge, target: Module): boolean =>
  from.host.requireEsm === 'none' &&
  from.typed &&
  target.origin === 'native' &&
  target.path.endsWith('.js') &&
  /^(type|mjs)$/.test(decisions.modeOf(target));

function leaveForHook(decisions: Decisions, { from, load }: Edge, { pkg }: Module): void {
  decisions.findings.push({ code: 'needs-require-hook', file: from.path, at: load.span.start, details: ['A hook'] });
  decisions.leavePackage(pkg);
}

/** A module and its mock in Jest's `__mocks__` need the same extension, so if one stays CommonJS the other does. */
function keepPartners(decisions: Decisions, module: Module): Module[] {
  const reason = { cause: module.cause };
  return claimsOn(module, 'pairs').flatMap(({ by, files }) =>
    files
      .flatMap((path) => decisions.modules.get(path) ?? [])
      .filter((it) => decisions.stepDown(it, 'tool-config', { ...reason, details: [by.tool] })),
  );
}
