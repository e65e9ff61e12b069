import type { Finding } from '../model/diagnostics/catalog.js';
import type { Edge, How } from '../model/plan.js';

/**
 * A draft of the rungs of one file's loads. Unlike `Decisions`, it may move a load back up, so that the rules can try
 * things out. Only the outcome becomes a decision.
 */
export class Proposal {
  readonly #rungs = new Map<Edge, { how: How; cause: Finding | undefined }>();

  howOf(edge: Edge): How {
    return this.#rungs.get(edge)?.how ?? edge.how;
  }

  causeOf(edge: Edge): Finding | undefined {
    return this.#rungs.get(edge)?.cause;
  }

  isStatic(edge: Edge): boolean {
    return edge.runs && edge.load.kind !== 'dynamic' && this.howOf(edge) === 'import';
  }

  copy(): Proposal {
    const other = new Proposal();
    other.adopt(this);
    return other;
  }

  adopt(other: Proposal): void {
    for (const [edge, rung] of other.#rungs) this.#rungs.set(edge, rung);
  }

  set(edge: Edge, how: How, cause?: Finding): void {
    this.#rungs.set(edge, { how, cause });
  }
}
