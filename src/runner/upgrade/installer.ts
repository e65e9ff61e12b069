// Installs the dependencies that each attempt needs. package.json and the lockfile are changed only for the length of
// an install.
import fs from 'node:fs';
import path from 'node:path';
import { InstallGuard } from '../../apply/install-guard.js';
import type { FileChange } from '../../model/changes.js';
import { EsmshiftError } from '../../model/errors.js';
import type { Project } from '../../project/index.js';
import { type Install, isPeerConflict, LOCKFILES, MANAGED_FILES, PackageManager } from '../../run/package-manager.js';
import { Runner } from '../../run/runner.js';
import { folderOf, inFolder } from '../../support/paths.js';
import { decode, encode } from '../../text/encoding.js';

const MOST_LINES = 40;

/** The text of each package.json that differs from the original, by its path. */
type Manifests = ReadonlyMap<string, string>;

export class InstallFailure extends EsmshiftError {
  readonly install: Install;

  constructor(install: Install) {
    const words = install.output.trim().split('\n').slice(-MOST_LINES).join('\n');
    super(
      `\`${install.command}\` failed, so nothing was migrated, and the project's files are as they were.\n${words}`,
    );
    this.install = install;
  }
}

export class Installer {
  /** The folders in which the package manager runs. */
  readonly folders: string[];
  private readonly files: string[];
  private readonly runner: Runner;
  private readonly say: (line: string) => void;
  private readonly managers = new Map<string, PackageManager>();
  private guard: InstallGuard | undefined;
  /** The lockfiles that each set of manifests has led to, by `keyOf`. `'[]'` is the key of the original. */
  private readonly locks = new Map<string, Map<string, Buffer>>([['[]', new Map()]]);
  /** The key of the manifests that are installed. Undefined during an install, and after one has failed. */
  private state: string | undefined = '[]';

  /** What the last install in each folder was for, and the lockfiles that it left. No entry: still the original. */
  private readonly latest = new Map<string, { key: string | undefined; locks: [string, Buffer][] }>();
  /** The folder in which the package manager runs for a package.json or a lockfile. */
  private readonly rootOf: (file: string) => string;

  /** `homes` are the folders of the packages whose dependencies may change. */
  constructor({ packages, files }: Project, homes: readonly string[], runner: Runner, say: (line: string) => void) {
    const isOwnRoot = (folder: string): boolean =>
      !packages.around(folder).isWorkspace &&
      (files.isFolder(inFolder(folder, 'node_modules')) || LOCKFILES.some((it) => files.has(inFolder(folder, it))));
    const rootOf = (folder: string): string =>
      folder === '' || isOwnRoot(folder) ? folder : rootOf(packages.around(folderOf(folder)).folder);
    this.folders = [...new Set(homes.map(rootOf))];
    this.rootOf = (file) => rootOf(folderOf(file));
    this.files = [...new Set([...this.folders, ...homes])].flatMap((folder) =>
      MANAGED_FILES.map((name) => inFolder(folder, name)),
    );
    [this.runner, this.say] = [runner, say];
  }

  /**
   * Installs what these manifests ask for, starting from the lockfiles that `earlier` led to. Returns the changes to
   * the lockfiles. `what` is for the progress line.
   */
  async install(manifests: Manifests, what: string, earlier: Manifests = new Map()): Promise<FileChange[]> {
    const key = this.keyOf(manifests);
    if (key !== this.state)
      await this.switchTo(manifests, this.locks.get(key) ?? this.locks.get(this.keyOf(earlier)), what);
    return [...(this.locks.get(key) ?? [])].map(([name, after]) => ({
      path: name,
      newPath: name,
      before: this.guard?.originalOf(name),
      after,
      transforms: ['package-json'],
    }));
  }

  private keyOf(manifests: Manifests): string {
    return JSON.stringify([...manifests].filter(([name, text]) => text !== decode(this.originalOf(name)).text).sort());
  }

  private originalOf(name: string): Buffer {
    return this.guard?.originalOf(name) ?? fs.readFileSync(path.join(this.runner.root, name));
  }

  private async switchTo(
    manifests: Manifests,
    locks: ReadonlyMap<string, Buffer> | undefined,
    what: string,
  ): Promise<void> {
    const guard = (this.guard ??= new InstallGuard(this.runner.root, this.files, this.folders));
    const texts = [...manifests].map(([name, text]): [string, Buffer] => [
      name,
      encode(text, decode(this.originalOf(name)).encoding),
    ]);
    const keyIn = (folder: string): string =>
      this.keyOf(new Map([...manifests].filter(([name]) => this.rootOf(name) === folder)));
    // In a repository of several packages with an install each, an attempt often changes only one of them.
    const stale = this.folders.filter((it) => keyIn(it) !== (this.latest.get(it) ?? { key: '[]' }).key);
    const contents = new Map([
      ...texts,
      ...[...(locks ?? [])].filter(([name]) => stale.includes(this.rootOf(name))),
      ...[...this.latest].flatMap(([folder, last]) => (stale.includes(folder) ? [] : last.locks)),
    ]);
    const key = this.keyOf(manifests);
    this.state = undefined;
    try {
      guard.put(contents);
      for (const folder of stale) {
        this.latest.set(folder, { key: undefined, locks: [] });
        await this.installIn(folder, guard, contents, what);
        const own = [...this.changedLocks(guard)].filter(([name]) => this.rootOf(name) === folder);
        this.latest.set(folder, { key: keyIn(folder), locks: own });
      }
      if (!this.locks.has(key)) this.locks.set(key, this.changedLocks(guard));
      this.state = key;
    } finally {
      guard.put();
    }
  }

  private async installIn(
    folder: string,
    guard: InstallGuard,
    contents: Map<string, Buffer>,
    what: string,
  ): Promise<void> {
    const manager = this.managers.get(folder) ?? (await PackageManager.of(this.runner, folder));
    this.managers.set(folder, manager);
    let install = await manager.install();
    if (!install.succeeded && isPeerConflict(install)) {
      guard.put();
      const isOld = await manager.acceptOldConflicts();
      guard.put(contents);
      if (isOld) install = await manager.install();
    }
    this.say(
      `install ${what}: ${install.command} ${install.succeeded ? 'passes' : 'fails'}, ${(install.milliseconds / 1000).toFixed(1)} s`,
    );
    if (!install.succeeded) throw new InstallFailure(install);
  }

  /** A project that had no lockfile gets none. */
  private changedLocks(guard: InstallGuard): Map<string, Buffer> {
    const locks = this.files.filter((name) => LOCKFILES.includes(path.posix.basename(name)) && guard.originalOf(name));
    const now = locks.flatMap((name): [string, Buffer][] => {
      const file = path.join(this.runner.root, name);
      return fs.existsSync(file) ? [[name, fs.readFileSync(file)]] : [];
    });
    return new Map(now.filter(([name, bytes]) => !guard.originalOf(name)?.equals(bytes)));
  }

  /** Whether node_modules differs from what the original manifests ask for. */
  get isChanged(): boolean {
    return this.state !== '[]';
  }

  /** Keeps the installed dependencies. Call it once the new manifests and lockfiles are on disk and in the journal. */
  keep(): void {
    this.guard?.drop();
    this.guard = undefined;
  }

  /** Installs the project's own dependencies again, also after an interrupt. */
  async restore(): Promise<void> {
    const { guard } = this;
    if (!guard) return;
    this.guard = undefined;
    const runner = new Runner(this.runner.root, new AbortController().signal);
    try {
      guard.put();
      for (const manager of this.isChanged ? this.managers.values() : []) {
        const { succeeded, command } = await manager.install(runner);
        this.say(
          succeeded
            ? `install the old tools again: ${command} passes`
            : `node_modules could not be restored. Run \`${command}\` yourself.`,
        );
      }
      this.state = '[]';
      this.latest.clear();
    } finally {
      guard.restore();
      runner.close();
    }
  }
}
