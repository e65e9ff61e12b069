// Keeps a file CommonJS because of its own code, of how other files use it, or of syntax that one of its tools lacks.
import type { Touch } from '../model/facts/index.js';
import { type Edge, isConverted, type Module } from '../model/plan.js';
import {
  claimsOn,
  hasMixedExports,
  importersOf,
  isComputed,
  isOrphan,
  isPublic,
  isStarted,
  looksLikeTest,
  repeatsDefault,
  usesOf,
} from '../model/queries.js';
import { pathsUnder } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { once } from '../support/lazily.js';
import { folderOf } from '../support/paths.js';
import type { Decisions } from './decisions.js';

/** Steps down the files that cannot be ES modules, whatever the rest of the plan is. */
export function applyHazards(decisions: Decisions): void {
  for (const module of decisions.converted()) {
    if (module.declaration || module.facts.failure) continue;
    ownHazard(decisions, module);
    hazardsOfHost(decisions, module);
    mixedExports(decisions, module);
  }
  for (const { edges } of decisions.live) {
    for (const edge of edges) {
      if (!edge.to || !edge.runs) continue;
      replacedExports(decisions, edge, edge.to);
      sloppyUse(decisions, edge, edge.to);
    }
  }
  keepEntriesForRequireMain(decisions);
}

/** The first hazard that the analysis found in the file. If the file cannot step down, the user is warned. */
function ownHazard(decisions: Decisions, module: Module): void {
  const { hazards, traits } = module.facts;
  // Code inside `eval(text)` may use `require`. That matters only if the file had one, as compiled TypeScript did.
  const hadRequire = !traits.esm || (module.typed && module.origin === 'transpiled' && module.host.node);
  const hazard = hazards.find(({ code }) => hadRequire || code !== 'direct-eval');
  if (!hazard || decisions.stepDown(module, hazard.code, hazard) || module.origin === 'native') return;
  decisions.findings.push({ code: 'left-to-bundler', file: module.path, at: hazard.at });
}

/** `__dirname`, `require.resolve` and the like need Node, and `import.meta` or a bridge, which the host may lack. */
function hazardsOfHost(decisions: Decisions, module: Module): void {
  const { facts, host } = module;
  const [global] = facts.globals;
  if (global && !host.node && !facts.traits.needsCompiler)
    decisions.stepDown(module, 'node-only', { at: global.start });
  const at = global?.start ?? facts.loads.find(({ kind }) => kind === 'resolve')?.span.start;
  if (at !== undefined) keepIfMetaIsLacking(decisions, module, at);
  const bridged = facts.globals.find(
    ({ kind }) => kind === 'require' || (kind.endsWith('main') && !isBundleItself(module)),
  );
  if (bridged && !host.bridge) keepForLack(decisions, module, 'bridge', bridged.start);
}

/** The entry of an esbuild or ncc bundle, where `require.main === module` can be replaced without a bridge. */
const isBundleItself = (module: Module): boolean =>
  importersOf(module).every(looksLikeTest) &&
  claimsOn(module, 'loads').some(
    ({ hasBundleName, by }) => hasBundleName && by.tool === module.host.limitedBy.bridge?.name,
  );

/** How messages name what a host lacks. */
export const SYNTAX = {
  importMeta: '`import.meta`',
  bridge: '`createRequire`',
  stringExports: '`export { … as "module.exports" }`',
};

/** Keeps a file CommonJS because a tool lacks syntax that it would need. If it cannot be kept, the user is warned. */
export function keepForLack(decisions: Decisions, module: Module, ability: keyof typeof SYNTAX, at?: number): void {
  const by = module.host.limitedBy[ability];
  const tool = by?.name ?? 'TypeScript';
  const more = { at: at ?? module.facts.exports.assignment?.statement.start, tool, details: [tool, SYNTAX[ability]] };
  if (decisions.stepDown(module, by ? (by.code ?? 'syntax-unsupported') : 'compiler-too-old', more)) return;
  const isNews = !decisions.findings.some(({ code, file }) => code === 'syntax-needed' && file === module.path);
  const isRewritten = module.origin !== 'native' || module.facts.traits.commonjs;
  if (isNews && module.format === 'esm' && isRewritten)
    decisions.findings.push({ ...more, code: 'syntax-needed', file: module.path });
}

/** The code at `at` needs `import.meta`, unless the file only ever runs compiled and so still has `__dirname`. */
export function keepIfMetaIsLacking(decisions: Decisions, module: Module, at: number): void {
  const { importMeta, onlyCompiled, node } = module.host;
  if (node && !importMeta && !onlyCompiled) keepForLack(decisions, module, 'importMeta', at);
}

/** A file with both `export` and `module.exports` mostly has no exact ES form. */
function mixedExports(decisions: Decisions, module: Module): void {
  const { exports, esmExports } = module.facts;
  if (!hasMixedExports(module)) return;
  // `export default Pool; module.exports = Pool;` has an exact form.
  const value = exports.assignment?.value.name;
  const isDefault = esmExports.locals.some(([name, local]) => name === 'default' && local === value);
  if (isDefault && (module.host.stringExports || repeatsDefault(module))) return;
  decisions.stepDown(module, 'mixed-exports', {
    at: exports.assignment?.statement.start ?? exports.references[0]?.start,
  });
}

/**
 * `clock.now = fake` worked on ES exports that were compiled to CommonJS. On a real namespace it throws, so the target
 * steps down. Not so if the importer only runs compiled, or under Vitest.
 */
function replacedExports(decisions: Decisions, edge: Edge, to: Module): void {
  const { esmExports, exports } = to.facts;
  if (esmExports.names.length === 0 || exports.form !== 'none' || edge.from.host.onlyCompiled) return;
  if (claimsOn(edge.from, 'loads').some(({ replacesExports }) => replacesExports)) return;
  const isNamespace = edge.load.clause?.bindings.every(({ imported }) => imported === '*' || imported === '=') ?? true;
  if (isNamespace && usesOf(edge).some(({ writes }) => writes.length > 0))
    decisions.stepDown(to, 'exports-replaced', { details: [edge.from.path] });
}

/**
 * Uses across files that work only in sloppy mode. `run()` gives a sloppy function the global object as `this`, and a
 * sloppy write to a frozen export fails silently. In an ES module, `this` is undefined and the write throws.
 */
function sloppyUse(decisions: Decisions, { from, load, index }: Edge, to: Module): void {
  const { sloppyThis, frozen, readOnly } = to.facts.exports;
  const mayFailSilently = !from.facts.traits.strict && frozen.length + readOnly.length > 0;
  if (sloppyThis.length === 0 && !mayFailSilently) return;
  const events = from.facts.effects.units.flatMap((unit) => unit.events);
  for (const touch of events.filter((it): it is Touch => it.kind === 'touch' && it.load === index)) {
    const [name = '', deeper] = touch.names;
    const isDetached = touch.plainCall && deeper === undefined && (name !== '' || load.use.called);
    if (isDetached && sloppyThis.includes(name)) decisions.stepDown(to, 'sloppy-this');
    if (touch.assigns && mayFailSilently && refusesWrite(to, touch))
      decisions.stepDown(from, 'silent-write', { at: touch.at });
  }
}

function refusesWrite({ facts: { exports } }: Module, { names: [name = '', deeper] }: Touch): boolean {
  return deeper === undefined
    ? exports.frozen.includes('') || exports.readOnly.includes(name)
    : exports.frozen.includes(name);
}

const isAloneInFolder = ({ graph }: Decisions, { path, pkg }: Module): boolean =>
  folderOf(path) !== pkg.folder && pathsUnder(graph.sources, folderOf(path)).length === 1;

const mayLoadAnything = (edge: Edge): boolean => isComputed(edge) && !edge.load.prefix;

/** `require.main` is undefined once the entry point is an ES module. So the entries above a file that reads it stay. */
function keepEntriesForRequireMain(decisions: Decisions): void {
  const seen = new Set<Module>();
  // A command's `require(plugin)` may load a package that requires this package's entry in turn.
  const hosts = once(() => decisions.live.filter((it) => it.isShipped && it.edges.some(mayLoadAnything)));
  const callersOf = (module: Module): Module[] => [
    ...importersOf(module),
    ...claimsOn(module, 'loads').flatMap(({ by, role }) => (role === 'plugin' && decisions.modules.get(by.file)) || []),
    ...(isPublic(module) ? hosts().filter(({ pkg }) => pkg === module.pkg) : []),
  ];
  for (const user of decisions.live.filter(({ facts }) => facts.traits.readsMain)) {
    const callers = reachable([user], (module) => (seen.has(module) ? [] : callersOf(module)));
    for (const entry of callers) {
      seen.add(entry);
      if (!isConverted(entry) || !isStarted(entry) || !isOrphan(entry)) continue;
      decisions.stepDown(entry, 'main-module', { details: ['require.main'], cause: user.cause });
      // `require.main.filename.endsWith('my-cli')` sees a rename. A package.json in `bin/` lets the file keep its name.
      if (isAloneInFolder(decisions, entry) && !/\.\w+$/.test(entry.path)) decisions.pin(entry, 'file');
    }
  }
}
