// Picks the statements that move to a set-up module together (see `setup.ts`), by the variables that they share.
import type { SetupStatement, TopLevelVariable } from '../model/facts/index.js';
import type { Module } from '../model/plan.js';
import { hasExports } from '../model/queries.js';
import { reachable } from '../support/graphs.js';

/**
 * Which variables may move along: `none`, the `private` ones that only the moved code uses, or also `shared` constants,
 * which the file then imports back.
 */
export type MoveLevel = 'none' | 'private' | 'shared';

/** What to try, smallest change first. `shared` is worth it only for ES syntax, which has no bridge to fall back on. */
export const moveLevelsFor = (module: Module): MoveLevel[] =>
  module.facts.traits.esm && !hasExports(module) ? ['none', 'private', 'shared'] : ['none', 'private'];

/** The statements before an offset that pass `matters` and can move, with those that must then move too. */
export function statementsToMove(
  { facts }: Module,
  before: number,
  matters: (statement: SetupStatement) => boolean,
  level: MoveLevel,
): SetupStatement[] {
  const candidates = facts.setups.filter(
    ({ end, declares }) => end < before && (level !== 'none' || declares.length === 0),
  );
  const movable = new Map(candidates.map((it) => [it.start, it]));
  const follows = ({ isConstant, users }: TopLevelVariable): number[] =>
    level === 'shared' && isConstant ? [] : users;
  const tiesOf = ({ uses, declares }: SetupStatement): number[] => [...uses, ...declares.flatMap(follows)];
  // A statement cannot move if it is tied to one that cannot.
  for (let size = -1; size !== movable.size;) {
    size = movable.size;
    for (const it of movable.values()) if (!tiesOf(it).every((start) => movable.has(start))) movable.delete(it.start);
  }
  const moved = reachable([...movable.values()].filter(matters), (it) =>
    tiesOf(it).flatMap((start) => movable.get(start) ?? []),
  );
  return candidates.filter((it) => moved.has(it));
}

/** The variables that the moved statements declare and the rest of the file still uses. */
export function sharedBy(statements: SetupStatement[]): string[] {
  const starts = new Set(statements.map(({ start }) => start));
  return statements
    .flatMap(({ declares }) => declares)
    .flatMap(({ name, users }) => (users.every((start) => starts.has(start)) ? [] : name));
}
