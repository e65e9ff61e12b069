// Finds CommonJS exports that only repeat the ES ones, and so can go: `module.exports.words = words` after
// `export function words() {}`.
import type { EsmExports, ExportFacts } from '../../model/facts/index.js';
import type { Member } from '../../model/facts/index.js';
import { emptyExports } from './index.js';

export function repeatsEsmExports(
  { members, references, isRecord, assignment }: ExportFacts,
  { locals }: EsmExports,
): boolean {
  const isRepeat = ({ name, value, variable }: Member): boolean =>
    !variable &&
    value.kind === 'identifier' &&
    locals.some(([exported, local]) => exported === name && local === value.name);
  const isPlain = assignment
    ? assignment.value.kind === 'object' && !assignment.variable && references.length === 0
    : references.length === members.length;
  return isRecord && isPlain && members.length > 0 && members.every(isRepeat);
}

export function withoutRepeats({ members, assignment, redundant }: ExportFacts): ExportFacts {
  const statements = assignment ? [assignment.statement] : members.map(({ span }) => span);
  return { ...emptyExports(), redundant: [...redundant, ...statements] };
}
