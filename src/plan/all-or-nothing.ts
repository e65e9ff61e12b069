// A package that would stay mostly CommonJS is left as it is: its users would get the renames, and none of the gain.
import { rootOf } from '../model/blockers.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Package } from '../model/package.js';
import { isConverted, type Module } from '../model/plan.js';
import { looksLikeTest } from '../model/queries.js';
import { groupBy } from '../support/collections.js';
import { isUnder, formatLetterOf } from '../support/paths.js';
import { canStepDown, type Decisions } from './decisions.js';

/** A "held" file is one that stays CommonJS. Up to this many shipped files may be held, whatever their share. */
const MOST_HELD = 10;
/** From this many held files, a package in which only tests would convert is not worth touching. */
const LEAST_HELD = 6;
/** Up to this many TypeScript files may be renamed to `.mts`. */
const MOST_TYPED_RENAMES = 10;

type Verdict = Pick<Finding, 'code' | 'details'>;

const isKeptOnRequest = ({ cause }: Module): boolean => cause !== undefined && rootOf(cause).code === 'kept';

const counting = (code: Finding['code'], converted: Module[], all: Module[]): Verdict => ({
  code,
  details: [converted.length, all.length].map(String),
});

function mostlyHeld(modules: Module[]): Verdict | undefined {
  const shipped = modules.filter(({ isShipped }) => isShipped);
  const converted = shipped.filter(isConverted);
  const held = shipped.length - converted.length;
  return held > MOST_HELD && held > converted.length ? counting('little-to-gain', converted, shipped) : undefined;
}

/**
 * Only tests would convert. Where a tool is too old for ES modules, half of the files or fewer is too little as well.
 */
function nothingGained(modules: Module[]): Verdict | undefined {
  const converted = modules.filter(isConverted);
  // Better to upgrade a tool such as Jest 24 first: a second run would not undo the renames to `.cjs`.
  const awaitsUpgrade = modules.some(({ cause }) => cause?.code === 'tool-too-old');
  const isLittle = awaitsUpgrade
    ? converted.length * 2 <= modules.length || converted.every(looksLikeTest)
    : converted.every(looksLikeTest) && modules.length - converted.length >= LEAST_HELD;
  return isLittle && converted.every(canStepDown) ? counting('little-to-gain', converted, modules) : undefined;
}

/** The package cannot get `"type": "module"`, so each file that converts needs `.mjs` or `.mts`. */
function tooManyRenames(modules: Module[]): Verdict | undefined {
  const converted = modules.filter(isConverted);
  const isLittle = converted.length * 2 <= modules.length && modules.length - converted.length >= LEAST_HELD;
  if (isLittle && converted.every(canStepDown)) return counting('little-to-gain', converted, modules);
  // Every tool of the project would have to be taught `.mts`, which is too likely to break something.
  const typed = converted.filter((it) => it.typed && it.host.node && !it.config?.dual);
  return typed.length > MOST_TYPED_RENAMES ? counting('too-many-renames', converted, modules) : undefined;
}

export function leaveMostlyHeldPackages(decisions: Decisions): void {
  if (decisions.constraints.isPartial) return;
  const counts = (module: Module): boolean =>
    module.status === 'open' &&
    !module.declaration &&
    module.origin !== 'native' &&
    formatLetterOf(module.path) !== 'c' &&
    !isKeptOnRequest(module) &&
    // A bundler's sources in ES syntax are the same under either type.
    (module.host.node || !isConverted(module) || canStepDown(module));
  for (const [pkg, modules] of groupBy(decisions.live.filter(counts), (it) => it.pkg)) {
    const mode = decisions.modeOf({ pkg });
    if (mode === 'module' || mode === 'kept') continue;
    const mustRename = mode === 'mjs' && decisions.graph.packages.get(pkg)?.mode === 'type';
    const verdict = mostlyHeld(modules) ?? nothingGained(modules) ?? (mustRename ? tooManyRenames(modules) : undefined);
    if (verdict) leave(decisions, pkg, verdict, commonestCause(modules));
  }
}

function commonestCause(modules: Module[]): Finding | undefined {
  const roots = modules.flatMap(({ cause }) => (cause ? rootOf(cause) : []));
  return [...groupBy(roots, (it) => it)].sort((a, b) => b[1].length - a[1].length)[0]?.[0];
}

/**
 * Leaves a package as it is, with the sample packages inside it, as under `integration-tests/`. A workspace is judged
 * on its own.
 */
function leave(decisions: Decisions, pkg: Package, { code, details }: Verdict, cause: Finding | undefined): void {
  const withShippedCode = new Set(decisions.live.flatMap((it) => (it.isShipped ? it.pkg : [])));
  const isSample = (it: Package): boolean =>
    isUnder(pkg.folder, it.folder) && !it.isWorkspace && !withShippedCode.has(it);
  const leaving = new Set([pkg, ...[...decisions.packages.keys()].filter(isSample)]);
  for (const module of decisions.converted())
    if (leaving.has(module.pkg) && !module.declaration) decisions.stepDown(module, code, { details, cause });
  for (const it of leaving) decisions.leavePackage(it);
}
