import { builtinName, NOISY_BUILTINS } from '../model/builtins.js';
import type { Edge, Module } from '../model/plan.js';
import { isEager, isOrphan, isReached, looksLikeTest } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { dominance } from '../support/dominators.js';
import { once } from '../support/lazily.js';
import { isPure, FLAG, type Footprint } from './effects/channels.js';
import type { Effects } from './effects/index.js';
import type { Proposal } from './proposal.js';

/**
 * A builtin that loads without a warning or an error. `try { require('node:sqlite') } catch {}` asks if Node has it.
 */
const isSureBuiltin = (specifier: string, isGuarded: boolean): boolean =>
  !NOISY_BUILTINS.test(builtinName(specifier)) && !(isGuarded && specifier.startsWith('node:'));

/** Neither a cycle nor a mock, such as mock-require's, ties the require to its place. */
const isMovable = ({ from, staysLazy, mustStay }: Edge): boolean =>
  !staysLazy && !mustStay && !from.edges.some(({ load }) => load.mockKind === 'replace');

/** The code changes nothing, though it may throw. */
const isQuiet = ({ writes }: Footprint): boolean =>
  isPure({ reads: 0n, writes: writes & ~(FLAG.timed | FLAG.checks | FLAG.needsInput) });

/**
 * A late require is one in a function or under a condition, as in `exports.build = () => require('./builder')()`. As an
 * import it would load earlier, and always. This says where nothing can tell the difference.
 */
export class Hoisting {
  private readonly effects: Effects;
  /** The answers depend on the graph alone, so they hold for every round. */
  private readonly mayLoadEarly = memoize((edge: Edge) => this.judgeEarlyLoad(edge));
  private readonly addsNothing = memoize((edge: Edge) =>
    this.effects.addsNothing(edge, edge.from.edges.filter(isEager)),
  );

  /** Whether every way to a module leads through `gate`. An import of `gate` from that module then runs nothing new. */
  private readonly dominates: () => (gate: Module, module: Module) => boolean;

  constructor(effects: Effects, modules: readonly Module[]) {
    this.effects = effects;
    this.dominates = once(() =>
      dominance(
        modules.filter((it) => isReached(it) || isOrphan(it)),
        ({ edges }) => edges.flatMap(({ runs, to }) => (runs && to) || []),
      ),
    );
  }

  /** Whether a late require may become an import, wherever that stands among the file's imports. */
  mayHoist(edge: Edge): boolean {
    const { from, target, load, provided } = edge;
    const isGuarded = load.site?.guard !== undefined;
    if (edge.mustStay) return false;
    if (provided && !from.host.browser && !isGuarded) return true;
    if (edge.mustBeImport && !isGuarded) return isMovable(edge);
    if (target?.kind === 'builtin') return isSureBuiltin(target.specifier, isGuarded);
    return isMovable(edge) && this.mayLoadEarly(edge);
  }

  /** Whether it may become the file's last import, because the others have loaded all of it that has effects. */
  mayFollow(edge: Edge, proposal: Proposal): boolean {
    const { from, to, load } = edge;
    if (load.site?.guard || load.site?.bridged) return false;
    if (!to || to === from || proposal.howOf(edge) === 'import' || !isMovable(edge)) return false;
    const isInPlace = (it: Edge): boolean => it.runs && it.load.timing === 'top' && !proposal.isStatic(it);
    return !from.edges.some(isInPlace) && this.addsNothing(edge);
  }

  private judgeEarlyLoad(edge: Edge): boolean {
    const { from, to, outside, load } = edge;
    const isGuarded = load.site?.guard !== undefined;
    if (!to)
      // A late require of a package may be optional or slow, so it stays. One that a plugin function always runs is
      // neither.
      return (
        !isGuarded &&
        (outside?.isFixedData === true || (load.site?.isInPlugin === true && this.loadsWithoutEffect(edge)))
      );
    if (to === from || (isGuarded && to.facts.failure)) return false;
    if (this.loadsWithoutEffect(edge) || this.dominates()(to, from)) return true;
    // An earlier run may have left this `createRequire` call because `./router` logs as it loads, and then moved that
    // line to `router.setup.js`. `./router` now looks harmless, and a second run must still change nothing.
    return !load.site?.bridged && this.isLoadedBySameIndex(edge, to);
  }

  /**
   * ORM models require each other lazily, and `models/index.js` loads them all. Imports between them then change only
   * their order. Nothing can tell, if all the effects come from what the first one loads, such as the connection.
   */
  private isLoadedBySameIndex(edge: Edge, to: Module): boolean {
    const { from } = edge;
    const ways = from.importers.filter((it) => it.runs && !looksLikeTest(it.from));
    const loaders = ways.map((it) => it.from);
    // A file that another one loads too may run among the first one's effects. Its new import must then add none.
    const isLoadedTwice = new Set(ways.filter(isEager).map((it) => it.from)).size > 1;
    if (isLoadedTwice && !this.effects.addsNothing(edge, from.edges.filter(isEager), isQuiet)) return false;
    return loaders.some((index) => {
      const members = new Set(index.edges.filter(isEager).map((it) => it.to));
      const isOnlyWayIn = !isReached(from) && loaders.every((it) => it === index || members.has(it));
      return members.has(from) && members.has(to) && isOnlyWayIn && this.hasEffectsOnlyAtFirst(index);
    });
  }

  private readonly hasEffectsOnlyAtFirst = memoize((index: Module): boolean => {
    const [first, ...others] = index.edges.filter(({ runs, load, to }) => runs && load.timing === 'top' && to);
    return (
      first?.to !== undefined &&
      isQuiet(this.effects.ofBody(first.to)) &&
      others.every((edge) => this.effects.addsNothing(edge, [first], isQuiet))
    );
  });

  /** Whether loading the target has no effect, and does not depend on when it happens. */
  private loadsWithoutEffect(edge: Edge): boolean {
    const footprint = this.effects.ofLoading(edge);
    // A package may read the environment as it loads, which the project may not have filled yet.
    return isPure(footprint) && !(edge.to === undefined && this.effects.isEnvWrittenLate);
  }
}
