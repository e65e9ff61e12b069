// Gathers a migration's findings, rungs and next steps into the outcome that is reported.
import { becomesNative } from '../integrations/members.js';
import { offsetBefore } from '../model/approach.js';
import type { Verified } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { isConverted, type Module, type Plan } from '../model/plan.js';
import { buildReport } from '../report/build.js';
import type { Outcome } from '../report/outcome.js';
import type { Report, Rung } from '../report/types.js';
import type { Verification } from '../verify/index.js';
import type { Analysis } from './analysis.js';
import { blockersOf } from './blockers.js';
import { reopenedCjsOf } from './earlier-cjs.js';
import type { Migration } from './migration.js';
import type { Upgraded } from '../report/types.js';
import { nextStepsOf, unseenInDryRun } from './next-steps.js';
import { addedSuppressions } from './suppressions.js';
import { taskSettingOf } from './task-setting.js';
import { passesRequireOn } from '../model/queries.js';

/** The transforms that change a file's format. If none of them is selected, the plan's steps down are not reported. */
const STRUCTURAL = ['require-to-import', 'exports-to-esm', 'package-json'];

function rungOf(module: Module, plan: Plan): Rung | null {
  const { status, format, declaration, edges, facts, host, path } = module;
  if (status === 'data' || declaration || path.endsWith('.mdx')) return null;
  if (module.config?.dual) return loadsInEsBuild(module, plan) ? 1 : 3;
  if (format === 'commonjs') return host.onlyBundled && !facts.traits.commonjs ? 1 : 3;
  const hasBridge = edges.some(
    ({ load, how }) => (load.kind === 'require' || load.kind === 'dynamic') && how === 'require',
  );
  return hasBridge || passesRequireOn(module) ? 2 : 1;
}

/**
 * For a source that is built as both CommonJS and ESM. If it uses `require` or `__dirname`, only the CommonJS build
 * works.
 */
const loadsInEsBuild = (module: Module, { findings }: Plan): boolean =>
  isConverted(module) && !findings.some(({ code, file }) => code === 'dual-source' && file === module.path);

interface More {
  /** In a dry run, the checks that `--verify` would run. */
  checks?: Verified[] | undefined;
  verification?: Verification;
  upgrades?: Upgraded[] | undefined;
}

const proofOf = ({ verified, rehearsed, runs }: Verification): Pick<Report, 'verified' | 'rehearsed' | 'runs'> => ({
  verified,
  rehearsed,
  runs,
});

/** Whether `--verify` has made a warning moot, by running the build, the linter or the formatter that it asks for. */
function isOverruled(
  { code, details: [tool = ''] = [] }: Finding,
  { programs, isBuilt, isFormatted, result }: Verification,
): boolean {
  if (code === 'commonjs-folder')
    return result?.changes.some((it) => it.path === `${tool}/package.json` && it.transforms.length > 0) === false;
  if (code === 'stale-output') return isBuilt;
  if (code === 'setting-needed') return programs.has(tool.toLowerCase());
  return code === 'lint-needs-fix' && (programs.has(tool.toLowerCase()) || (tool === 'Prettier' && isFormatted));
}

/**
 * The outcome after `--verify` has failed and restored the project. It reports the failure, and nothing of the plan.
 */
export function rolledBack(
  { project: { files } }: Analysis,
  failure: Finding[],
  { verification, upgrades }: More & { verification: Verification },
): Outcome {
  const originalText = (path: string): string | undefined => files.read(path);
  const report = buildReport({
    modules: [],
    changes: [],
    findings: [...failure, ...verification.findings],
    nextSteps: verification.isBuilt
      ? [
          'The original was built again. If a file of the migration is left in the build output, delete that output and rebuild.',
        ]
      : [],
    written: false,
    originalText,
    ...proofOf(verification),
    upgrades,
  });
  return { report, root: files.root, changes: [], originalText };
}

/** The declared dependencies that are not installed. How to import those is a guess, so the report names them. */
function missingDependencies({ project: { installed }, graph }: Analysis, removed: readonly string[]): string[] {
  const open = [...graph.packages].filter(([, { mode }]) => mode !== 'kept').map(([pkg]) => pkg);
  const missing = open.flatMap((pkg) =>
    Object.keys({ ...pkg.manifest.dependencies, ...pkg.manifest.devDependencies }).filter(
      (name) => installed.folderOf(name, pkg) === undefined && !removed.includes(name),
    ),
  );
  return [...new Set(missing)].filter((name) => !open.some(({ manifest }) => manifest.name === name)).sort();
}

/** Whether each package with converted files was taken for an application or a library. */
function kindsOf({ packages, modules }: Plan): Report['packages'] {
  const busy = new Set([...modules.values()].filter(becomesNative).map(({ pkg }) => pkg));
  return [...packages].flatMap(([pkg, { kind }]) => (busy.has(pkg) ? { path: pkg.path, kind } : []));
}

export function outcomeOf(
  migration: Migration,
  written: boolean,
  { checks, verification, upgrades }: More = {},
): Outcome {
  const { analysis, plan, changes, selected, stillNeeded } = migration;
  const { packages, tsconfigs } = analysis.project;
  const {
    disk: files,
    approach: { smallEdits },
  } = analysis;
  const edited = smallEdits.map(({ finding }) => finding);
  // Findings have offsets into the text after the small edits, while the report shows the original.
  const offsetOnDisk = (finding: Finding, at: number): number =>
    offsetBefore(
      edited.includes(finding) ? smallEdits.slice(0, edited.indexOf(finding)) : smallEdits,
      finding.file,
      at,
    );
  const isStructural = STRUCTURAL.some((id) => selected.has(id));
  const unread = [...plan.modules.values()].flatMap(({ facts, path, status }) =>
    facts.failure && status !== 'follows' ? { ...facts.failure, file: path } : [],
  );
  const stillHolds = (finding: Finding): boolean => !verification || !isOverruled(finding, verification);
  const findings = [
    ...packages.findings,
    ...tsconfigs.findings,
    ...(analysis.readings.tools.options.notes ?? []),
    ...[...analysis.readings.tools.unreadable].map((file): Finding => ({ code: 'settings-unreadable', file })),
    ...(isStructural ? plan.findings : unread).filter(stillHolds),
    ...reopenedCjsOf(migration).flatMap(({ cause }) => cause ?? []),
    ...edited,
    ...migration.findings.filter(stillHolds),
    ...addedSuppressions(changes),
    ...(verification?.findings ?? []),
  ];
  const modules = [...plan.modules.values()].map((module) => ({
    path: module.path,
    newPath: selected.has('package-json') ? module.newPath : module.path,
    rung: stillNeeded?.length ? null : rungOf(module, plan),
    isShipped: module.isShipped,
  }));
  const originalText = (path: string): string | undefined => files.read(path);
  const nextSteps = [...(written ? [] : unseenInDryRun(upgrades)), ...nextStepsOf(migration, written, verification)];
  return {
    report: buildReport({
      modules,
      changes,
      findings,
      nextSteps,
      written,
      originalText,
      offsetOnDisk,
      taskSetting: taskSettingOf(analysis, new Set(changes.map(({ path }) => path))),
      blockers: isStructural ? blockersOf(migration) : [],
      ...(verification ? proofOf(verification) : { verified: checks }),
      upgrades,
      packages: isStructural ? kindsOf(plan) : [],
      missingDependencies: missingDependencies(analysis, upgrades?.flatMap(({ removed }) => removed) ?? []),
    }),
    root: files.root,
    changes,
    originalText,
  };
}
