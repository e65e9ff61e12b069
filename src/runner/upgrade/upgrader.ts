// Makes the attempts for `--verify` under `--upgrade`: installs the upgrades that have not been taken back, and plans
// with them.
import type { Lessons } from '../../model/approach.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import { withChanges } from '../../project/edited.js';
import { readManifest } from '../../project/tsconfig/manifest.js';
import type { Upgraded } from '../../report/types.js';
import { isPeerConflict } from '../../run/package-manager.js';
import type { Runner } from '../../run/runner.js';
import { setJsonValue } from '../../text/json.js';
import { leastVersionOf } from '../../upgrades/manifest.js';
import type { Upgrade } from '../../upgrades/types.js';
import type { Verification } from '../../verify/index.js';
import { tailOf } from '../../verify/output.js';
import type { Analysis } from '../analysis.js';
import { type Migration, prepareMigration } from '../migration.js';
import { InstallFailure, Installer } from './installer.js';
import { withPeers } from './peers.js';
import { type Ledger, manifestPathOf, manifestsWith, Toolset } from './toolset.js';

/** An upgrade's id as a `Choice` of `--verify`. */
export const choiceOf = ({ id }: Upgrade): string => `upgrade:${id}`;

export const upgradedIn = (ledger: Ledger, status: Upgraded['status']): Upgraded[] =>
  [...ledger].map(([{ id, summary }, packages]) => ({ id, status, summary, ...packages }));

const NOT_MIGRATED = 'It needs the migration, and the package is left as CommonJS.';

export interface Upgrading {
  migration: Migration;
  ledger: Ledger;
}

const namesOf = (ledger: Ledger): string => {
  const all = [...ledger.values()];
  const signed = [
    ...all.flatMap(({ added }) => Object.keys(added).map((it) => `+${it}`)),
    ...all.flatMap(({ removed }) => removed.map((it) => `-${it}`)),
  ];
  return [...new Set(signed)].join(' ') || 'the old tools';
};

export class Upgrader {
  readonly installer: Installer;
  private upgrades: Upgrade[];
  /** The upgrades that cannot be installed, each with the reason. */
  private readonly refused = new Map<Upgrade, string>();
  private readonly toolsets = new Map<string, { toolset: Toolset; asked: Map<string, string> }>();
  private readonly original: Analysis;
  private readonly runner: Runner;
  private hasAskedRegistry = false;
  /** The key in `toolsets` of the last attempt. */
  private latestKey: string | undefined;

  constructor(original: Analysis, upgrades: Upgrade[], runner: Runner, say: (line: string) => void) {
    [this.original, this.upgrades, this.runner] = [original, upgrades, runner];
    this.installer = new Installer(
      original.project,
      upgrades.map(({ folder }) => folder),
      runner,
      say,
    );
  }

  /** With `onlyTools`, the changes are those of the upgrades alone, and nothing is migrated. */
  async migrate(lessons: Lessons & { onlyTools?: boolean }): Promise<Upgrading> {
    await this.addPeers();
    const { toolset, asked } = await this.toolsetFor(lessons.declined);
    const planned = prepareMigration(toolset.analysis, lessons);
    // Unused tools stay during the search for files to hold back (`isPartial`), or each step would need an install.
    const { migration, ledger } = lessons.onlyTools
      ? { migration: { ...planned, changes: toolset.prepared }, ledger: toolset.added }
      : toolset.finish(planned, !lessons.isPartial);
    const manifests = this.manifestsOf(ledger);
    const locks = await this.installer.install(
      lessons.isPartial ? manifests : this.withEngines(manifests, migration),
      namesOf(ledger),
      asked,
    );
    const isReplaced = (path: string): boolean => locks.some((it) => it.path === path);
    return {
      migration: { ...migration, changes: [...migration.changes.filter(({ path }) => !isReplaced(path)), ...locks] },
      ledger,
    };
  }

  /** The upgrades for the report, and why each that is not in `ledger` was taken back. */
  resultOf(
    ledger: Ledger,
    { takenBack, programs, result }: Verification,
  ): { upgrades: Upgraded[]; findings: Finding[] } {
    const back = this.upgrades.flatMap((it) => {
      const isMoot = it.kind === 'asked' && result?.changes.length === 0 && !it.isInstalled;
      const why = this.refused.get(it) ?? takenBack.get(choiceOf(it)) ?? (isMoot ? NOT_MIGRATED : undefined);
      return why === undefined || ledger.has(it) ? [] : { it, why };
    });
    const unchecked = [...ledger.keys()].filter(
      (it) => it.kind === 'raise' && !it.programs.some((name) => programs.has(name)),
    );
    return {
      upgrades: [
        ...upgradedIn(ledger, 'done'),
        ...upgradedIn(new Map(back.map(({ it }) => [it, { added: it.adds, removed: [] }])), 'taken-back'),
      ],
      findings: [
        ...back.map(({ it, why }): Finding => ({
          code: 'upgrade-taken-back',
          file: manifestPathOf(it),
          details: [it.summary, why],
        })),
        ...unchecked.map((it): Finding => ({
          code: 'upgrade-unchecked',
          file: manifestPathOf(it),
          details: [it.summary],
        })),
      ],
    };
  }

  private async addPeers(): Promise<void> {
    if (this.hasAskedRegistry) return;
    this.hasAskedRegistry = true;
    const { project, graph } = this.original;
    const upgrades: Upgrade[] = [];
    for (const upgrade of this.upgrades) {
      const node =
        leastVersionOf(graph.packages.get(project.packages.around(upgrade.folder))?.node.range ?? '') ??
        process.version;
      const result = upgrade.kind === 'raise' ? await withPeers(upgrade, project, node, this.runner) : upgrade;
      if (typeof result === 'string') this.refused.set(upgrade, result);
      upgrades.push(typeof result === 'string' ? upgrade : result);
    }
    this.upgrades = upgrades;
  }

  /** Installs the new tools and removes no old ones yet, since the plan may look at both. */
  private async toolsetFor(declined: ReadonlySet<string>): Promise<{ toolset: Toolset; asked: Map<string, string> }> {
    const active = this.upgrades.filter((it) => !declined.has(choiceOf(it)) && !this.refused.has(it));
    const key = active.map(({ id }) => id).join('\n');
    const known = this.toolsets.get(key);
    // The same upgrades as last time need no install: esmock, say, is still there, and proxyquire was read before it went.
    if (known && key === this.latestKey) return known;
    this.latestKey = key;
    const ledger: Ledger = known?.toolset.added ?? new Map(active.map((it) => [it, { added: it.adds, removed: [] }]));
    const asked = known?.asked ?? this.manifestsOf(ledger);
    try {
      await this.installer.install(this.manifestsOf(ledger), namesOf(ledger), known?.asked);
    } catch (error) {
      if (!(error instanceof InstallFailure && this.refuseForConflict(active, error))) throw error;
      return this.toolsetFor(declined);
    }
    if (known) return known;
    const made = { toolset: new Toolset(this.original, active, this.original.disk.reread()), asked };
    this.toolsets.set(key, made);
    return made;
  }

  /**
   * Refuses the upgrade that a peer conflict names. If the conflict is with an indirect dependency, only the install
   * shows it.
   */
  private refuseForConflict(active: Upgrade[], { install }: InstallFailure): boolean {
    const isNamed = ({ adds, kind }: Upgrade): boolean =>
      kind !== 'asked' && Object.keys(adds).some((name) => install.output.includes(` ${name}@`));
    const culprit = isPeerConflict(install) ? active.find(isNamed) : undefined;
    if (culprit) this.refused.set(culprit, `\`${install.command}\` refuses it:\n${tailOf(install.output)}`);
    return culprit !== undefined;
  }

  private manifestsOf(ledger: Ledger): Map<string, string> {
    const { disk } = this.original;
    return new Map(
      [...manifestsWith((path) => disk.textOf(path), ledger)].filter(([path, text]) => text !== disk.textOf(path)),
    );
  }

  /** npm's lockfile repeats `engines`, which the migration may have raised. */
  private withEngines(manifests: Map<string, string>, { changes }: Migration): Map<string, string> {
    const after = withChanges(this.original.disk, changes);
    const withOwn = (path: string, text: string): string => {
      const { engines } = readManifest(after, path) as { engines?: object };
      return engines ? setJsonValue(text, ['engines'], engines) : text;
    };
    return new Map([...manifests].map(([path, text]) => [path, withOwn(path, text)]));
  }
}
