// Rewrites the module mocks of Mocha, tap, tape, AVA and node:test suites for a tool that can mock ES modules, if one
// is installed: `proxyquire('./a', stubs)` becomes `await esmock('./a.js', stubs)`. The tests are edited while they are
// still CommonJS. The project is then planned again, and a translation that does not work under that plan is dropped.
import type { Alternative, SmallEdit } from '../../model/approach.js';
import type { Module, Plan } from '../../model/plan.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import type { SurveyedModule } from '../../model/graph.js';
import { freshLoadsIn } from './fresh-loads.js';
import { rewireCallsIn } from './rewire.js';
import { claimsOn, isLoadedByTool, isPublic, looksLikeTest, runningImportersOf } from '../../model/queries.js';
import { groupBy } from '../../support/collections.js';
import { reachable } from '../../support/graphs.js';
import { editsIn, type Source, sourceOf } from '../sources.js';
import type { OfferContext } from '../types.js';
import { type Change, editsOf } from './changes.js';
import { mocksOf, MOCKS_TRANSLATED } from './choices.js';
import { loadingCallsIn } from './loading-tools.js';
import { moduleMocksIn } from './node-test.js';
import { registeringCallsIn } from './registering-tools.js';
import { AwaitPlacer } from './await-placer.js';
import { ToolUse } from './tool-use.js';
import type { Translation } from './translation.js';

export function offerEsMocks(context: OfferContext): Alternative[] {
  const { project, plan, declined, tools } = context;
  if (tools.options.approach?.choices.has(MOCKS_TRANSLATED)) return [];
  const hasEsmock = ({ pkg }: SurveyedModule): boolean =>
    tools.installed.versionOf('esmock', pkg) !== undefined && tools.installed.satisfies('esmock', '>=2.5', pkg);
  const mayMock = (module: SurveyedModule): boolean =>
    module.edges.some(({ load }) => load.mocker) || (hasEsmock(module) && looksLikeTest(module));
  const translations = [...plan.graph.modules.values()]
    .filter((module) => mayMock(module) && !declined.has(mocksOf(module.path)))
    .flatMap((module) => sourceOf(project, module) ?? [])
    .flatMap((source) => [
      ...loadingCallsIn(source, context),
      ...registeringCallsIn(source, context),
      ...moduleMocksIn(source),
      // A runner with a module registry of its own, as Jest has, is out of esmock's reach.
      ...(hasEsmock(source.module) && !source.module.host.loader?.resolvesLoosely ? freshLoadsIn(source, context) : []),
      ...(hasEsmock(source.module) && tools.options.verify ? rewireCallsIn(source, context) : []),
    ]);
  return [alternativeFor(translations, context, undefined) ?? []].flat();
}

/** A top-level `await` needs a runner that waits for it, and no `require` between that runner and the file. */
function mayWaitAtTop(module: Module): boolean {
  const isAwaited = (it: Module): boolean =>
    it.format === 'esm' &&
    !isPublic(it) &&
    !isLoadedByTool(it) &&
    it.importers.every(({ runs, how }) => !runs || how !== 'require') &&
    claimsOn(it, 'loads').every(({ role, awaits }) => role !== 'test' || awaits);
  return module.host.topLevelAwait && [...reachable([module], runningImportersOf)].every(isAwaited);
}

/**
 * Whether, under a plan, the test is an ES module, each new top-level `await` is allowed, and the mocks still apply.
 */
function isSound(translation: Translation, changes: Change[], plan: Plan): boolean {
  const fits = ({ source, waitsAtTop }: Change): boolean => {
    const module = plan.modules.get(source.path);
    return module !== undefined && (!waitsAtTop || mayWaitAtTop(module));
  };
  return plan.modules.get(translation.source.path)?.format === 'esm' && changes.every(fits) && translation.works(plan);
}

/** Loads the new tool in each file. The old one's `require` is removed if no call of it is left. */
function importSwitches(translations: Translation[]): Change[] {
  const declared = new Set<string>();
  return [...groupBy(translations, ({ source, tool }) => `${source.path} ${tool}`).values()].flatMap((group) => {
    const [{ use, needs, source }] = group as [Translation];
    const isDeclared = declared.has(`${source.path} ${needs?.name}`);
    declared.add(`${source.path} ${needs?.name}`);
    const done = new Set(group.flatMap(({ calls }) => calls));
    return needs
      ? (use ?? new ToolUse(source, '')).switchTo(
          needs.name,
          needs.specifier,
          use?.calls.every((it) => done.has(it)) === true,
          isDeclared,
        )
      : [];
  });
}

function smallEditOf(source: Source, changes: Change[], { tool, replacement }: Translation): SmallEdit[] {
  const edits = editsIn(source, editsOf(source, changes));
  const at = source.module.edges.find(({ load }) => load.mocker)?.load.span.start ?? edits[0]?.start;
  const own = changes.flatMap(({ finding }) => finding ?? []);
  const names = [...new Set(own.map(({ details }) => `\`${details?.[0]}\``))].join(', ');
  const finding: Finding = own[0]
    ? { ...own[0], details: [names] }
    : { code: 'mock-translated', file: source.path, at, details: [tool, replacement] };
  return edits.length > 0 ? [{ edits, finding }] : [];
}

/**
 * Offers the translations as one alternative. Its `revise` drops those that the new plan rules out, and prints the rest
 * again for that plan, until nothing changes.
 */
function alternativeFor(
  offered: Translation[],
  context: OfferContext,
  earlier: Plan | undefined,
): Alternative | undefined {
  const room = new AwaitPlacer(context.project);
  const made = new Map(
    offered.flatMap((it) =>
      [it.changes(room, earlier)].flatMap((changes) => (changes ? [[it, changes] as const] : [])),
    ),
  );
  const translations = [...made.keys()];
  const [first] = translations;
  if (!first) return undefined;
  const askedBy = new Map(
    [...made].flatMap(([it, changes]) => changes.map(({ source }) => [source.path, it] as const)),
  );
  const byFile = groupBy([...[...made.values()].flat(), ...importSwitches(translations)], ({ source }) => source.path);
  const smallEdits = [...byFile].flatMap(([path, changes]) =>
    smallEditOf((changes[0] as Change).source, changes, askedBy.get(path) ?? first),
  );
  const alternative: Alternative = {
    id: MOCKS_TRANSLATED,
    implies: translations.flatMap(({ source, choices }) => [mocksOf(source.path), ...choices]),
    smallEdits,
    revise(plan) {
      const sound = translations.filter((it) => isSound(it, made.get(it) ?? [], plan));
      const next = alternativeFor(sound, context, plan);
      const isSame =
        next && JSON.stringify([next.smallEdits, next.implies]) === JSON.stringify([smallEdits, alternative.implies]);
      return isSame ? alternative : next;
    },
  };
  return alternative;
}
