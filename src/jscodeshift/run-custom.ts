import { withConfig } from '../runner/config.js';
import { applyChanges, assertNoInterruptedRun, assertNoUncommittedChanges, withLock } from '../apply/index.js';
import { openProject } from '../integrations/index.js';
import type { FileChange } from '../model/changes.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { EsmshiftError } from '../model/errors.js';
import type { MigrateOptions } from '../model/options.js';
import { DiskFiles, projectRoot } from '../project/disk.js';
import { pathMatcher } from '../project/globs.js';
import { discover, layoutOf } from '../project/index.js';
import { buildReport } from '../report/build.js';
import type { Outcome } from '../report/outcome.js';
import { withPathsFrom } from '../runner/place.js';
import { checksFor, failureFinding, sideAfter } from '../runner/verify.js';
import { withRunner, verifyChange } from '../verify/index.js';
import type { Attempt } from '../verify/types.js';
import { applyCustomTransform } from './apply-custom.js';
import { type CustomTransform, loadCustomTransform, withConsoleOnStderr } from './load-custom.js';

/** Runs a user's jscodeshift transform like a migration: on the same files, with the git check, `undo` and a report. */
export function runCustomTransform(
  transformPath: string,
  transformOptions: Record<string, unknown>,
  given: MigrateOptions,
): Promise<Outcome> {
  return withConsoleOnStderr(async () => {
    const root = projectRoot(given.cwd);
    const options = withPathsFrom(root, withConfig(given, root));
    assertNoInterruptedRun(root);
    const transform = await loadCustomTransform(transformPath, { ...transformOptions, dry: Boolean(options.dryRun) });
    const work = (): Promise<Outcome> => run(transform, new DiskFiles(root), options);
    return options.dryRun ? work() : withLock(root, work);
  });
}

async function run(transform: CustomTransform, files: DiskFiles, options: MigrateOptions): Promise<Outcome> {
  const sources = selectSources(files, options).filter((path) => files.absolute(path) !== transform.file);
  const { changes: wanted, remarks } = await applyCustomTransform(transform, files, sources, options.onProgress);
  const findings = options.dryRun ? [] : await write(files, wanted, options);
  const changes = findings.length === 0 ? wanted : [];
  const written = !options.dryRun && findings.length === 0;
  const modules = sources.map((path) => ({ path, newPath: path, rung: null }));
  const nextSteps = [...remarks, ...(changes.length > 0 ? [nextStep(written)] : [])];
  const originalText = (path: string): string | undefined => files.read(path);
  const report = buildReport({ modules, changes, findings, nextSteps, written, originalText });
  return { report, root: files.root, changes, originalText };
}

function selectSources(files: DiskFiles, { paths = [], ignore = [] }: MigrateOptions): string[] {
  const unmatched = paths.find((pattern) => !files.paths.some(pathMatcher([pattern])));
  if (unmatched !== undefined) throw new EsmshiftError(`The path "${unmatched}" matches no file of the project.`);
  const isSelected = pathMatcher(paths.length > 0 ? paths : ['.']);
  const isIgnored = pathMatcher(ignore);
  return discover(layoutOf(files), [], []).sources.filter((path) => isSelected(path) && !isIgnored(path));
}

/** Writes the changes. If `--verify` fails and takes them back, gives the findings that say why. */
async function write(files: DiskFiles, changes: FileChange[], options: MigrateOptions): Promise<Finding[]> {
  const { force, onProgress } = options;
  const { root } = files;
  const opened = options.verify ? openProject(files, options) : undefined;
  const checks = opened && checksFor(options.verify, root, opened.tools);
  if (!force) assertNoUncommittedChanges(root, changes);
  if (!checks || changes.length === 0) {
    await applyChanges(root, changes);
    return [];
  }
  const before = { ...opened, checks };
  const attempt = async (): Promise<Attempt> => ({ changes, after: sideAfter(before, changes), choices: [] });
  const say = (step: string): void => onProgress?.({ step, done: 0, total: 0 });
  return failureFinding(await withRunner(root, (runner) => verifyChange({ before, attempt }, runner, say)));
}

const nextStep = (written: boolean): string =>
  written
    ? 'To restore everything: esmshift undo'
    : 'Run the same command without --dry-run or --check to write these changes.';
