// Says which names a barrel has while it is still loading. With `export * from './user'` above `export * from './post'`,
// post.js can read `User` through the barrel, and user.js cannot read `Post`.

import { type Edge, edgeOf, isStatic, type Module } from '../model/plan.js';
import { memberOf } from '../model/queries.js';
import type { Span } from '../model/text.js';
import { reachable } from '../support/graphs.js';

/** `exports.Base = require('./base')` becomes a re-export, which can be read as soon as `./base` has run. */
function isIndexEntry(index: Module, name: string, isLoading: (module?: Module) => boolean): boolean {
  const { value, variable } = memberOf(index, name) ?? {};
  const edge = edgeOf(index, value);
  if (index.shape?.style !== 'named' || index.typed || variable || !value || !edge) return false;
  return isStatic(edge) && isPassedOnAsItIs(edge, value) && hasLoadedUpTo(index, edge, isLoading);
}

/** `require('./a')` or `require('./a').b`, with nothing done to it. */
function isPassedOnAsItIs({ load: { site }, view }: Edge, value: Span): boolean {
  if (value.end === site?.outer.end) return true;
  return value.end === site?.member?.outer.end && view?.has(site.member.name) === true;
}

/** The re-export by which a barrel, an index file of `export … from` lines, offers a name. */
function reexportOf(barrel: Module, name: string): Edge | undefined {
  const reexports = barrel.edges.filter(({ load, runs }) => runs && load.kind === 'reexport');
  return barrel.facts.esmExports.names.includes(name)
    ? reexports.find(({ load }) => load.clause?.bindings.some(({ local }) => local === name))
    : reexports.find(({ load, view }) => load.clause?.star && view?.has(name));
}

/** The module that declares a name, behind any barrels. In a cycle, a barrel may have run before that module. */
export const homeOf = (barrel: Module, name = ''): Module | undefined =>
  [...reachable([barrel], (it) => [reexportOf(it, name)?.to ?? []].flat())].at(-1);

/** Whether a barrel that is still loading has this name already, from a module that has finished. */
export function isPassedOnBy(
  barrel: Module,
  name: string | undefined,
  isLoading: (module?: Module) => boolean,
): boolean {
  if (name === undefined) return false;
  if (barrel.origin === 'commonjs') return isIndexEntry(barrel, name, isLoading);
  const source = reexportOf(barrel, name);
  if (source?.to?.origin !== barrel.origin) return false;
  return hasLoadedUpTo(barrel, source, isLoading);
}

/** Whether all that a module loads, up to and with the edge `last`, has finished. */
const hasLoadedUpTo = ({ edges }: Module, last: Edge, isLoading: (module?: Module) => boolean): boolean =>
  !edges.some(({ load, to, runs }) => runs && load.span.start <= last.load.span.start && isLoading(to));
