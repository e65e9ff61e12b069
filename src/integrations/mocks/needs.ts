import type { Edge } from '../../model/plan.js';

/**
 * The exports that a mock must have. A CommonJS stub was one value, and a missing member was undefined. An ES mock must
 * provide each export that an importer takes.
 */
export interface Needs {
  hasDefault: boolean;
  /** Some importer takes the namespace, and reads whatever is on it. */
  hasNamespace: boolean;
  /** An import of one of these fails if the mock lacks it. */
  names: string[];
}

function namesTakenBy({ load: { site, clause, use }, from, view }: Edge): string[] {
  if (use.forwarded && from.shape?.style === 'forward') return from.shape.names;
  const taken = site?.member
    ? [site.member.name]
    : (site?.declarator?.properties?.map(({ key }) => key) ?? clause?.bindings.map(({ imported }) => imported));
  return (taken ?? []).filter((name) => view?.has(name));
}

export function needsOf(importers: Edge[]): Needs {
  const takesWhole = (edge: Edge): boolean => {
    const { site } = edge.load;
    const count = site?.member ? 1 : site?.declarator?.properties?.length;
    return !site?.bare && namesTakenBy(edge).length !== count;
  };
  const wholes = importers.filter(takesWhole).map(({ view }) => view?.whole);
  return {
    hasDefault: wholes.includes('default'),
    hasNamespace: wholes.includes('namespace'),
    names: [...new Set(importers.flatMap(namesTakenBy))],
  };
}
