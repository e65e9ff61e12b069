// Builds the `Report` from a run's modules, changes and findings.
import type { RemediedBlocker } from '../model/blockers.js';
import type { FileChange } from '../model/changes.js';
import type { Verified } from '../model/checks.js';
import { fill, type Finding, messages } from '../model/diagnostics/catalog.js';
import { compareText } from '../support/collections.js';
import { fixOf, wordFindings, type Wording, wordingWith } from './diagnostics.js';
import { rankRootCauses } from './root-causes.js';
import { listTasks, type TaskSetting } from './tasks.js';
import type { Blocker, Counts, Diagnostic, FileReport, Report, Rung, Todo } from './types.js';

export interface ReportInput extends Partial<
  Pick<Report, 'packages' | 'missingDependencies' | 'rehearsed' | 'runs' | 'upgrades'>
> {
  verified?: Verified[] | undefined;
  modules: readonly { path: string; newPath: string; rung: Rung | null; isShipped?: boolean }[];
  blockers?: readonly RemediedBlocker[];
  taskSetting?: TaskSetting;
  /** See `wordingWith`. */
  offsetOnDisk?(finding: Finding, at: number): number;
  changes: readonly FileChange[];
  findings: readonly Finding[];
  nextSteps: readonly string[];
  written: boolean;
  originalText(path: string): string | undefined;
}

export function buildReport(input: ReportInput): Report {
  const files = listFiles(input);
  const hadUpgrade = input.upgrades !== undefined;
  const wording = wordingWith(input.originalText, input.offsetOnDisk, hadUpgrade);
  const diagnostics = wordFindings(input.findings, wording);
  const shippedOn = (rung: Rung): number => input.modules.filter((it) => it.isShipped && it.rung === rung).length;
  const counts = countAll(files, diagnostics);
  return {
    version: 1,
    written: input.written,
    ok: counts.errors === 0,
    shipped: { plain: shippedOn(1), bridged: shippedOn(2), commonjs: shippedOn(3) },
    blockers: (input.blockers ?? []).map((it) => wordBlocker(it, wording)),
    files,
    diagnostics,
    rootCauses: rankRootCauses(diagnostics),
    counts,
    todo: listTodo(input.findings, hadUpgrade),
    tasks: listTasks({ ...input, blockers: input.blockers ?? [], wording, setting: input.taskSetting }),
    nextSteps: [...new Set(input.nextSteps)],
    packages: input.packages ?? [],
    missingDependencies: input.missingDependencies ?? [],
    ...(input.verified && { verified: input.verified }),
    ...(input.rehearsed && { rehearsed: input.rehearsed, runs: input.runs }),
    ...(input.upgrades && { upgrades: input.upgrades }),
  };
}

function wordBlocker({ tool, cause, files, remedy }: RemediedBlocker, wording: Wording): Blocker {
  const { code, title, fix, file, line } = wording(cause);
  // `sinon.stub(clock, 'now')` keeps one file CommonJS, and ts-node then keeps all that this file imports. The fix is for
  // the stub and not for ts-node, so the cause is named with it.
  const ownFix = tool !== undefined && cause.tool === undefined ? `The cause: ${title}. ${fix}` : fix;
  return { tool: tool ?? null, code, title, file, line, files: files.slice().sort(), remedy: remedy ?? ownFix };
}

/** An item of "Before you merge" is one line, so a command's output is cut. The diagnostic itself has all of it. */
const firstLineOf = (text: string): string => text.trim().replace(/\n[^]*/, ' …');

function listTodo(findings: readonly Finding[], hadUpgrade: boolean): Todo[] {
  const items = findings
    .filter(({ code }) => messages[code].todo)
    .map(({ code, file, details, command }): Todo => {
      const [{ reason }, fix] = [messages[code], fixOf(code, hadUpgrade)];
      return {
        file,
        text: fill(`${reason.trim()} ${fix}`, details?.map(firstLineOf)).replace(/\n/g, ' '),
        ...(command !== undefined && { command }),
      };
    });
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()].sort(
    (a, b) => compareText(a.file, b.file) || compareText(a.text, b.text),
  );
}

function listFiles({ modules, changes }: ReportInput): FileReport[] {
  const existing = new Map<string, FileReport>();
  for (const { path, newPath, rung } of modules) {
    existing.set(path, { path, newPath, rung, status: path === newPath ? 'unchanged' : 'changed', transforms: [] });
  }
  // A new file may take the name that a renamed one gives up, so the two cannot share a map.
  const created: FileReport[] = [];
  for (const { path, newPath, before, transforms, isRemoved } of changes) {
    const file = (status: FileReport['status'], rung: Rung | null): FileReport => {
      return { path, newPath, rung, status, transforms: [...transforms] };
    };
    if (before === undefined) created.push(file('created', null));
    else if (isRemoved) existing.set(path, file('removed', null));
    else existing.set(path, file('changed', existing.get(path)?.rung ?? null));
  }
  return [...existing.values(), ...created].sort((a, b) => compareText(a.path, b.path));
}

function countAll(files: readonly FileReport[], diagnostics: readonly Diagnostic[]): Counts {
  const count = (test: (file: FileReport) => boolean): number => files.filter(test).length;
  return {
    esm: count((file) => file.rung === 1),
    bridged: count((file) => file.rung === 2),
    commonjs: count((file) => file.rung === 3),
    changed: count((file) => file.status !== 'unchanged'),
    renamed: count((file) => file.path !== file.newPath),
    errors: diagnostics.filter(({ severity }) => severity === 'error').length,
    warnings: diagnostics.filter(({ severity }) => severity === 'warning').length,
  };
}
