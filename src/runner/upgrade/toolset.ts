// Applies a set of upgrades to the project, in memory.
import { editSettings } from '../../formats/settings/index.js';
import { openProject } from '../../integrations/index.js';
import type { FileChange, FileEdit } from '../../model/changes.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import { declaredRange } from '../../model/package.js';
import type { DiskFiles } from '../../project/disk.js';
import { composed, withChanges } from '../../project/edited.js';
import { readManifest } from '../../project/tsconfig/manifest.js';
import type { Upgraded } from '../../report/types.js';
import { ChangeDraft } from '../../rewrite/draft.js';
import { groupBy } from '../../support/collections.js';
import { inFolder } from '../../support/paths.js';
import { applyEdits } from '../../text/edits.js';
import { inOwnStyle, isOursToChange, leastVersionOf, withoutDependency, withRange } from '../../upgrades/manifest.js';
import type { Editing, Upgrade } from '../../upgrades/types.js';
import { isUsed } from '../../upgrades/usage.js';
import type { Analysis } from '../analysis.js';
import type { Migration } from '../migration.js';

/** What each upgrade does to package.json: the ranges that it sets and the packages that it removes. */
export type Ledger = Map<Upgrade, Pick<Upgraded, 'added' | 'removed'>>;

/** Accumulates changes. Each call of `edit` opens the project afresh, as the earlier calls have left it. */
class Rounds {
  changes: FileChange[];
  readonly findings: Finding[] = [];
  moved = new Set<string>();
  private readonly disk: DiskFiles;
  private readonly original: Analysis;

  constructor(original: Analysis, disk: DiskFiles, changes: readonly FileChange[] = []) {
    [this.original, this.disk, this.changes] = [original, disk, [...changes]];
  }

  get files(): DiskFiles {
    return withChanges(this.disk, this.changes);
  }

  edit(work: (editing: Editing) => void): void {
    const { files, original } = this;
    const draft = new ChangeDraft(files, () => true);
    draft.current = 'package-json';
    const made = new Map<string, FileEdit>();
    const edit = (...edits: FileEdit[]): void => {
      for (const it of edits) made.set(JSON.stringify(it), it);
      for (const file of new Set(edits.map((it) => it.file)))
        draft.write(
          file,
          applyEdits(
            files.textOf(file),
            [...made.values()].filter((it) => it.file === file),
          ),
        );
    };
    const set: Editing['set'] = (file, keys, value, placement) => {
      const text = editSettings(file, draft.read(file) ?? '', keys, value, placement);
      if (text !== undefined) draft.write(file, text);
      return text !== undefined;
    };
    const report = (finding: Finding): void => void this.findings.push(finding);
    const opened = openProject(files, original.readings.tools.options);
    const survey = (): ReturnType<Editing['survey']> => {
      const { graph, readings, dependencies } = original.on(files, true);
      return { graph, dependencies, packageUses: readings.packageUses };
    };
    work({ ...opened, survey, draft, edit, set, report, moved: this.moved });
    this.changes = composed(this.changes, draft.changes());
  }
}

export const manifestPathOf = ({ folder }: Upgrade): string => inFolder(folder, 'package.json');

/** The text of each package.json, with the ledger's additions and removals made. */
export function manifestsWith(read: (path: string) => string, ledger: Ledger): Map<string, string> {
  const edited = (
    text: string,
    [{ shipped }, { added, removed }]: [Upgrade, Pick<Upgraded, 'added' | 'removed'>],
  ): string =>
    removed.reduce(
      withoutDependency,
      Object.entries(added).reduce(
        (it, [name, range]) => withRange(it, name, range, name === shipped ? 'dependencies' : undefined),
        text,
      ),
    );
  return new Map(
    [...groupBy(ledger, ([upgrade]) => manifestPathOf(upgrade))].map(([path, own]) => [
      path,
      own.reduce(edited, read(path)),
    ]),
  );
}

/**
 * The project with one set of upgrades. Their `prepare` edits come first, so that the migration is planned as if the
 * project had always had the new tools. `finish` then adds their last edits, and joins it all into one change set.
 */
export class Toolset {
  readonly upgrades: readonly Upgrade[];
  /** The analysis of the project with the new tools and their settings. */
  readonly analysis: Analysis;
  /** The changes from the original to that project. */
  readonly prepared: FileChange[];
  readonly added: Ledger;
  private readonly findings: Finding[];
  private readonly original: Analysis;
  private readonly disk: DiskFiles;

  /** `installed`: the original files with the new node_modules. Without it, each range's lowest version is assumed. */
  constructor(original: Analysis, upgrades: readonly Upgrade[], installed?: DiskFiles) {
    [this.original, this.upgrades, this.disk] = [original, upgrades, installed ?? original.disk];
    const layout = openProject(this.disk, {}).project;
    const rangeToWrite = ({ folder }: Upgrade, [name, range]: [string, string]): [string, string] => {
      const pkg = layout.packages.around(folder);
      const version =
        (installed && layout.installed.folderOf(name, pkg) && layout.installed.versionOf(name, pkg)) ||
        leastVersionOf(range);
      return [
        name,
        version === undefined || range === declaredRange(pkg, name) ? range : inOwnStyle(layout, pkg, name, version),
      ];
    };
    this.added = new Map(
      upgrades.map((it) => [
        it,
        { added: Object.fromEntries(Object.entries(it.adds).map((entry) => rangeToWrite(it, entry))), removed: [] },
      ]),
    );
    const rounds = new Rounds(original, this.disk);
    for (const { prepare } of upgrades) if (prepare) rounds.edit(prepare);
    rounds.edit(({ draft }) =>
      manifestsWith((path) => draft.textOf(path), this.added).forEach((text, path) => draft.write(path, text)),
    );
    [this.prepared, this.findings] = [rounds.changes, rounds.findings];
    const files = rounds.files;
    if (!installed) this.assumeIn(files);
    this.analysis =
      upgrades.length > 0 || installed
        ? original.on(files, installed !== undefined, { movedToVitest: rounds.moved })
        : original;
  }

  /** Pretends that the lowest version of each added range is installed. */
  private assumeIn(files: DiskFiles): void {
    for (const { folder, adds } of this.upgrades)
      for (const [name, range] of Object.entries(adds)) {
        const path = inFolder(folder, 'node_modules', name, 'package.json');
        files.override(path, JSON.stringify({ ...readManifest(files, path), name, version: leastVersionOf(range) }));
      }
  }

  /**
   * The migration as a change of the original project. Tools that nothing uses any more are removed, unless `removes`
   * is false.
   */
  finish(migration: Migration, removes = true): { migration: Migration; ledger: Ledger } {
    if (migration.changes.length === 0 && !this.standsAlone(migration)) return { migration, ledger: new Map() };
    const rounds = new Rounds(this.original, this.disk, composed(this.prepared, migration.changes));
    rounds.moved = new Set(this.analysis.readings.tools.options.movedToVitest);
    for (const { finish } of this.upgrades) if (finish) rounds.edit(finish);
    const ledger: Ledger = new Map(this.added);
    // `drops` are always removed, since the checks must pass without them, as tsc must without `@types/jest`.
    if (removes || this.upgrades.some(({ drops }) => drops))
      rounds.edit((editing) => this.removeUnused(editing, ledger));
    const findings = [...this.findings, ...migration.findings, ...rounds.findings];
    return { migration: { ...migration, changes: rounds.changes, findings }, ledger };
  }

  /**
   * Whether the upgrades are made though there is nothing to migrate. `--bump` and `--runner` work in a project that is
   * ES modules already, but not in one that is left as CommonJS.
   */
  private standsAlone({ plan }: Migration): boolean {
    const isLeft = [...plan.modules.values()].some(
      ({ isShipped, format, pkg }) => isShipped && format === 'commonjs' && plan.packages.get(pkg)?.mode === 'kept',
    );
    return !isLeft && this.upgrades.some(({ kind }) => kind === 'asked');
  }

  /** Removes the tools that were replaced, and takes back a `helper` such as esmock that no file has come to use. */
  private removeUnused({ project, tools, draft }: Editing, ledger: Ledger): void {
    const except = tools.files.paths.filter((it) => project.outputs.has(it));
    for (const [upgrade, { added }] of this.added) {
      const [pkg, path] = [tools.packages.around(upgrade.folder), manifestPathOf(upgrade)];
      const [[first], { drops = [] }] = [Object.keys(added), upgrade];
      const isIdle = upgrade.kind === 'helper' && first !== undefined && !upgrade.prepare && !isUsed(tools, pkg, first);
      const leaving = (upgrade.removes ?? []).filter((name) => upgrade.kind === 'asked' || isOursToChange(pkg, name));
      const removed = isIdle
        ? []
        : [
            ...drops,
            ...leaving.filter((name) => !isUsed(tools, pkg, name, { leaving: [...leaving, ...drops], except })),
          ];
      const old = this.original.project.packages.around(upgrade.folder).manifest.devDependencies ?? {};
      const takenBack = (text: string, name: string): string =>
        old[name] ? withRange(text, name, old[name]) : withoutDependency(text, name);
      draft.write(
        path,
        isIdle
          ? Object.keys(added).reduce(takenBack, draft.textOf(path))
          : removed.reduce(withoutDependency, draft.textOf(path)),
      );
      if (isIdle) ledger.delete(upgrade);
      else ledger.set(upgrade, { added, removed });
    }
  }
}
