import { builtinName, NOISY_BUILTINS } from '../model/builtins.js';
import type { Edge, Module } from '../model/plan.js';
import { isEager, isOrphan, isReached, looksLikeTest } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { dominance } from '../support/dominators.js';
import { once } from '../support/lazily.js';
import { isPure, FLAG, type Footprint } from './effects/channels.js';
import type { Effects } from './effects/index.js';
import type { Proposal } from './proposal.js';

/** `try { require('node:sqlite') } catch {}` asks whether this Node has it. */
const isSureBuiltin = (specifier: string, isGuarded: boolean): boolean =>
  !NOISY_BUILTINS.test(builtinName(specifier)) && !(isGuarded && specifier.startsWith('node:'));

const isFree = ({ from, staysLazy, mustStay }: Edge): boolean =>
  !staysLazy && !mustStay && !from.edges.some(({ load }) => load.mockKind === 'replace');

/** Says which late requires can be imports, because nothing can tell that their module loads earlier. */
export class Hoisting {
  private readonly effects: Effects;
  /** The answers depend on the graph alone, so they hold for every round. */
  private readonly loadsUnseen = memoize((edge: Edge) => this.judge(edge));
  private readonly addsNothing = memoize((edge: Edge) =>
    this.effects.addsNothing(edge, edge.from.edges.filter(isEager)),
  );

  /** Whether a module only ever loads while, or after, a gate does. An import of the gate then runs nothing. */
  private readonly gates: () => (gate: Module, module: Module) => boolean;

  constructor(effects: Effects, modules: readonly Module[]) {
    this.effects = effects;
    this.gates = once(() =>
      dominance(
        modules.filter((it) => isReached(it) || isOrphan(it)),
        ({ edges }) => edges.flatMap(({ runs, to }) => (runs && to) || []),
      ),
    );
  }

  mayHoist(edge: Edge): boolean {
    const { from, target, load, provided } = edge;
    const isGuarded = load.site?.guard !== undefined;
    if (edge.mustStay) return false;
    if (provided && !from.host.browser && !isGuarded) return true;
    if (edge.mustBeImport && !isGuarded) return isFree(edge);
    if (target?.kind === 'builtin') return isSureBuiltin(target.specifier, isGuarded);
    return isFree(edge) && this.loadsUnseen(edge);
  }

  /** As the last import of its file, it loads only what the others have not. */
  mayFollow(edge: Edge, proposal: Proposal): boolean {
    const { from, to, load } = edge;
    if (load.site?.guard || load.site?.bridged) return false;
    if (!to || to === from || proposal.howOf(edge) === 'import' || !isFree(edge)) return false;
    const isInPlace = (it: Edge): boolean => it.runs && it.load.timing === 'top' && !proposal.isStatic(it);
    return !from.edges.some(isInPlace) && this.addsNothing(edge);
  }

  private judge(edge: Edge): boolean {
    const { from, to, outside, load } = edge;
    const isGuarded = load.site?.guard !== undefined;
    if (!to)
      return !isGuarded && (outside?.isFixedData === true || (load.site?.isInPlugin === true && this.isUnseen(edge)));
    if (to === from || (isGuarded && to.facts.failure)) return false;
    return this.isUnseen(edge) || this.gates()(to, from) || this.isLoadedBySameIndex(from, to);
  }

  /**
   * ORM models require each other lazily, and `models/index.js` loads them all. Imports between them then change only
   * their order, which nothing can tell if all the effects come with the first.
   */
  private isLoadedBySameIndex(from: Module, to: Module): boolean {
    const loaders = from.importers.filter((edge) => edge.runs && !looksLikeTest(edge.from)).map((edge) => edge.from);
    return loaders.some((index) => {
      const members = new Set(index.edges.filter(isEager).map((edge) => edge.to));
      const isOnlyWayIn = !isReached(from) && loaders.every((it) => it === index || members.has(it));
      return members.has(from) && members.has(to) && isOnlyWayIn && this.hasEffectsOnlyAtFirst(index);
    });
  }

  private readonly hasEffectsOnlyAtFirst = memoize((index: Module): boolean => {
    const [first, ...others] = index.edges.filter((edge) => isEager(edge) && edge.to);
    const isQuiet = ({ writes }: Footprint): boolean =>
      isPure({ reads: 0n, writes: writes & ~(FLAG.timed | FLAG.checks | FLAG.needsInput) });
    return (
      first?.to !== undefined &&
      isQuiet(this.effects.ofBody(first.to)) &&
      others.every((edge) => this.effects.addsNothing(edge, [first], isQuiet))
    );
  });

  private isUnseen(edge: Edge): boolean {
    const footprint = this.effects.ofLoading(edge);
    // A package may read the environment as it loads, which the project may not have filled yet.
    return isPure(footprint) && !(edge.to === undefined && this.effects.isEnvWrittenLate);
  }
}
