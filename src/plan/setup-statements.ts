// Which statements go to a set-up module together, given the variables that tie them to each other.
import type { SetupStatement, TopLevelVariable } from '../model/facts/index.js';
import type { Module } from '../model/plan.js';
import { hasExports } from '../model/queries.js';
import { reachable } from '../support/graphs.js';

/** The variables that may move along: none, those that only the moved code uses, or also constants that are imported back. */
export type Reach = 'none' | 'private' | 'shared';

/** The smallest change first. Only an `import`, which has no bridge to fall back on, is worth the last. */
export const reachesFor = (module: Module): Reach[] =>
  module.facts.traits.esm && !hasExports(module) ? ['none', 'private', 'shared'] : ['none', 'private'];

/** The statements before an offset that matter and can move, with those that must then move too. */
export function statementsToMove(
  { facts }: Module,
  before: number,
  matters: (statement: SetupStatement) => boolean,
  reach: Reach,
): SetupStatement[] {
  const candidates = facts.setups.filter(
    ({ end, declares }) => end < before && (reach !== 'none' || declares.length === 0),
  );
  const movable = new Map(candidates.map((it) => [it.start, it]));
  const follows = ({ isConstant, users }: TopLevelVariable): number[] =>
    reach === 'shared' && isConstant ? [] : users;
  const tiesOf = ({ uses, declares }: SetupStatement): number[] => [...uses, ...declares.flatMap(follows)];
  for (let size = -1; size !== movable.size;) {
    size = movable.size;
    for (const it of movable.values()) if (!tiesOf(it).every((start) => movable.has(start))) movable.delete(it.start);
  }
  const moved = reachable([...movable.values()].filter(matters), (it) =>
    tiesOf(it).flatMap((start) => movable.get(start) ?? []),
  );
  return candidates.filter((it) => moved.has(it));
}

export function sharedBy(statements: SetupStatement[]): string[] {
  const starts = new Set(statements.map(({ start }) => start));
  return statements
    .flatMap(({ declares }) => declares)
    .flatMap(({ name, users }) => (users.every((start) => starts.has(start)) ? [] : name));
}
