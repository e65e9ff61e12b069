// Breaks a cycle that ES modules cannot run, where it leads through a re-export such as an `index.ts` barrel:
// `import { Mail } from './index'` becomes `import { Mail } from './mail'`.
import type * as t from '@babel/types';
import { endOf, nameOf, startOf, statementSpan } from '../analyze/syntax/nodes.js';
import { removalOf } from '../integrations/mocks/changes.js';
import { editsIn, type Source, sourceOf } from '../integrations/sources.js';
import type { OfferContext } from '../integrations/types.js';
import type { Alternative, SmallEdit } from '../model/approach.js';
import type { Edge, Module, Plan } from '../model/plan.js';
import {
  bodyOf,
  isEager,
  isLoadedByTool,
  isOrphan,
  isPublic,
  isReached,
  looksLikeTest,
  runningImportersOf,
} from '../model/queries.js';
import type { Edit } from '../model/text.js';
import { conflicts, isPure } from '../plan/effects/channels.js';
import { effectsOf } from '../plan/effects/index.js';
import type { Project } from '../project/index.js';
import { groupBy } from '../support/collections.js';
import { folderOf, relativeSpecifier } from '../support/paths.js';
import { replace } from '../text/edits.js';
import { quoted } from '../text/style.js';
import { reachable } from '../support/graphs.js';

const isHeldByCycle = ({ cause }: Module): boolean => cause?.code === 'cycle' || cause?.code === 'cycle-with-commonjs';

/** The file that declares what a module exports under a name, with the name that it has there. */
function declarationOf(
  module: Module,
  name: string,
  follows: (edge: Edge) => boolean,
  seen = new Set<Module>(),
): [Module, string] | undefined {
  if (seen.has(module)) return undefined;
  const reexports = module.edges.filter((edge) => edge.load.kind === 'reexport' && edge.to && follows(edge));
  const through = ({ to }: Edge, inner: string): [Module, string] | undefined =>
    to && declarationOf(to, inner, follows, new Set(seen).add(module));
  for (const edge of reexports) {
    const imported = edge.load.clause?.bindings.find(({ local }) => local === name)?.imported;
    if (imported !== undefined) return imported === '*' ? [module, name] : through(edge, imported);
  }
  if (module.facts.esmExports.names.includes(name)) return [module, name];
  return reexports
    .filter(({ load }) => load.clause?.star && name !== 'default')
    .map((edge) => through(edge, name))
    .find(Boolean);
}

type Specifier = t.ImportSpecifier | t.ExportSpecifier;

const outerNameOf = (it: Specifier): t.Identifier | t.StringLiteral =>
  it.type === 'ImportSpecifier' ? it.imported : it.local;

/**
 * Splits `import { A, B } from './index'` by the files that declare the names. Undefined for any other form of import,
 * and for one with a comment inside.
 */
function repointed(
  { tree, text, style, path }: Source,
  { load, to }: Edge,
  follows: (edge: Edge) => boolean,
): Edit[] | undefined {
  const node = tree.statements.find((it) => startOf(it.node) === load.span.start)?.node;
  const all: t.Node[] =
    node?.type === 'ImportDeclaration' || node?.type === 'ExportNamedDeclaration' ? node.specifiers : [];
  const specifiers = all.filter(
    (it): it is Specifier => it.type === 'ImportSpecifier' || it.type === 'ExportSpecifier',
  );
  if (
    !to ||
    specifiers.length === 0 ||
    specifiers.length < all.length ||
    /\/[/*]/.test(text.slice(load.span.start, load.argument.start))
  )
    return undefined;
  const homeOf = (it: Specifier): [Module, string] =>
    declarationOf(to, nameOf(outerNameOf(it)), follows) ?? [to, nameOf(outerNameOf(it))];
  const groups = [...groupBy(specifiers, (it) => homeOf(it)[0])].sort(
    ([a], [b]) => Number(b === to) - Number(a === to),
  );
  if (groups.every(([home]) => home === to)) return [];
  const keyword = text.slice(load.span.start, text.indexOf('{', load.span.start));
  const pad = style.braceSpacing ? ' ' : '';
  const print = (it: Specifier): string => {
    const [outer, [, inner]] = [outerNameOf(it), homeOf(it)];
    const rest = text.slice(endOf(outer), endOf(it));
    return (
      text.slice(startOf(it), startOf(outer)) +
      inner +
      (rest || inner === nameOf(outer) ? rest : ` as ${nameOf(outer)}`)
    );
  };
  const statements = groups.map(([home, names]) => {
    const specifier =
      home === to
        ? text.slice(load.argument.start, load.argument.end)
        : quoted(relativeSpecifier(folderOf(path), home.path.replace(/\.[jt]sx?$/, '')), style);
    return `${keyword}{${pad}${names.map(print).join(', ')}${pad}} from ${specifier}${style.semicolon}`;
  });
  return [replace(load.span, statements.join(style.eol))];
}

/** Repoints the `importers` past the re-exports that `follows` accepts, and deletes the `removed` re-exports. */
function smallEditsOf(
  project: Project,
  importers: Edge[],
  removed: Edge[],
  follows: (edge: Edge) => boolean,
): SmallEdit[] | undefined {
  const perFile = [...groupBy([...importers, ...removed], ({ from }) => from)].map(
    ([module, edges]): SmallEdit[] | undefined => {
      const source = sourceOf(project, module);
      const edits = [...new Set(edges)].map((edge) => {
        const statement = source?.tree.statements.find((it) => startOf(it.node) === edge.load.span.start)?.node;
        if (!source || !statement) return undefined;
        if (!removed.includes(edge)) return repointed(source, edge, follows);
        // Re-exports that follow each other go as one, with the blank lines between them.
        const span = statementSpan(statement, source.text);
        for (const { from, load } of removed)
          if (from === module && load.span.start >= span.end && !source.text.slice(span.end, load.span.start).trim())
            span.end = load.span.end;
        return [removalOf(source, span)];
      });
      // A re-export can go only if nothing is left that might use it.
      if (removed.length > 0 && edits.includes(undefined)) return undefined;
      const edge = edges.find((it) => removed.includes(it)) ?? edges[edits.findIndex((it) => it?.length)];
      const [code, detail] =
        edge && removed.includes(edge)
          ? (['reexport-removed', edge.load.specifier] as const)
          : (['import-repointed', edge?.to?.path] as const);
      const finding = { code, file: module.path, at: edge?.load.span.start, details: [detail ?? ''] };
      return source && edge
        ? [
            {
              edits: editsIn(
                source,
                edits.flatMap((it) => it ?? []),
              ),
              finding,
            },
          ]
        : [];
    },
  );
  return perFile.every((it) => it !== undefined) ? perFile.flat() : undefined;
}

/** The modules in the order in which CommonJS finished loading them. */
function finishingOrderFrom(entry: Module): Module[] {
  const [order, entered] = [[] as Module[], new Set<Module>()];
  const enter = (module: Module): void => {
    if (entered.has(module)) return;
    entered.add(module);
    for (const edge of module.edges) if (edge.to && isEager(edge)) enter(edge.to);
    order.push(module);
  };
  enter(entry);
  return order;
}

/**
 * Whether a file read a name before CommonJS had set it, and so got undefined. Importing it from the file that declares
 * it would give the real value, and so change behaviour.
 */
function readTooEarly({ from, to, index }: Edge, orders: Module[][]): boolean {
  const names = bodyOf(from).flatMap((it) =>
    it.kind === 'touch' && it.load === index && it.action === 'read' ? (it.names[0] ?? []) : [],
  );
  const homes = names.flatMap((name) => (to && declarationOf(to, name, () => true)?.[0]) ?? []);
  // The barrel passes a name on only once all that it loads above that line has finished.
  const awaited = names.flatMap((name) => (to ? loadedUpTo(to, name) : []));
  return orders.some((order) => {
    const place = order.indexOf(from);
    const isLoading = to !== undefined && order.indexOf(to) > place;
    return (
      place !== -1 &&
      (homes.some((it) => order.indexOf(it) > place) || (isLoading && awaited.some((it) => order.indexOf(it) >= place)))
    );
  });
}

/** What a barrel loads, up to and with the re-export that gives a name. */
function loadedUpTo(barrel: Module, name: string): Module[] {
  const edges = barrel.edges.filter(isEager);
  const last = edges.findIndex(
    (edge) => edge.load.kind === 'reexport' && declarationOf(barrel, name, (it) => it.from !== barrel || it === edge),
  );
  return barrel.facts.esmExports.locals.some(([it]) => it === name)
    ? []
    : edges.slice(0, last + 1).flatMap(({ to }) => to ?? []);
}

/**
 * `import { rate } from './index'` ran nothing while `index` was still loading, but `from './rate'` runs rate.ts there
 * and then. This says whether that swaps two modules that can tell, as when one sets `process.env.MODE` for the other.
 */
function changesOutcome(orders: Module[][], before: Plan, after: Plan): boolean {
  const effects = effectsOf(before);
  const hasEffect = (it: Module): boolean => !isPure(effects.ofCode(it));
  return orders.some((order) => {
    const entry = after.modules.get(order.at(-1)?.path ?? '');
    const places = new Map((entry ? finishingOrderFrom(entry) : []).map(({ path }, index) => [path, index]));
    const swaps = (a: Module, b: Module): boolean => (places.get(a.path) ?? 0) > (places.get(b.path) ?? Infinity);
    const clashes = (a: Module, b: Module): boolean => swaps(a, b) && conflicts(effects.ofCode(a), effects.ofCode(b));
    return order.some(
      (module, index) =>
        hasEffect(module) &&
        order.some((other, at) => (at < index ? clashes(other, module) : at > index && clashes(module, other))),
    );
  });
}

export function bypassReexports({ project, plan }: OfferContext): Alternative[] {
  const held = [...plan.modules.values()].filter(isHeldByCycle);
  const inner = held.flatMap(({ edges }) => edges.filter(({ to, load }) => to && isHeldByCycle(to) && load.clause));
  const entries = [...reachable(held, runningImportersOf<Module>)].filter(
    (it) => (isReached(it) || isOrphan(it)) && !looksLikeTest(it),
  );
  const orders = entries.map(finishingOrderFrom);
  if (inner.some((edge) => readTooEarly(edge, orders))) return [];
  // Finds base files: `channel.ts` declares a class, and on its last lines re-exports the files that extend it.
  const declares = ({ facts }: Module): boolean => facts.esmExports.locals.length > 0;
  const closing = inner.filter(
    ({ from, load }) => load.kind === 'reexport' && declares(from) && !isPublic(from) && !isLoadedByTool(from),
  );
  const users = [...new Set(closing.map(({ from }) => from))].flatMap(({ importers }) => importers);
  const offer = (id: string, smallEdits: SmallEdit[] = []): Alternative => {
    const revise = (after: Plan): Alternative | undefined =>
      changesOutcome(orders, plan, after) ? undefined : alternative;
    const alternative: Alternative = { id, smallEdits, mustFreeFiles: true, revise };
    return alternative;
  };
  const imports = inner.filter(({ load }) => load.kind === 'import');
  return [
    offer(
      'past-barrels',
      smallEditsOf(project, imports, [], () => true),
    ),
    offer(
      'past-base-files',
      smallEditsOf(project, users, closing, (edge) => closing.includes(edge)),
    ),
  ];
}
