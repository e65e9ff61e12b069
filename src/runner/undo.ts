// Takes a run back. After one that changed dependencies, the package manager installs the old ones again.
import { InstallGuard } from '../apply/install-guard.js';
import { withLock } from '../apply/lock.js';
import { undo, type UndoResult } from '../apply/undo.js';
import { EsmshiftError } from '../model/errors.js';
import { inFolder } from '../support/paths.js';

export interface Undone extends UndoResult {
  /** The command that has installed the old dependencies. */
  installedWith?: string | undefined;
}

export function undoRun(root: string, options: { force?: boolean }): Promise<Undone> {
  return withLock(root, async () => {
    const { restored, installs } = await undo(root, options);
    return { restored, installs, installedWith: installs.length > 0 ? await installAgain(root, installs) : undefined };
  });
}

async function installAgain(root: string, folders: string[]): Promise<string | undefined> {
  const [{ isPeerConflict, MANAGED_FILES, PackageManager }, { withRunner }] = await Promise.all([
    import('../run/package-manager.js'),
    import('../verify/index.js'),
  ]);
  return withRunner(root, async (runner) => {
    const files = folders.flatMap((folder) => MANAGED_FILES.map((name) => inFolder(folder, name)));
    // A package manager may rewrite the lockfile even when it installs exactly what that says.
    const guard = new InstallGuard(root, files, folders);
    try {
      let command: string | undefined;
      for (const folder of folders) {
        const manager = await PackageManager.of(runner, folder);
        let install = await manager.install();
        if (isPeerConflict(install) && (await manager.acceptOldConflicts())) install = await manager.install();
        command = install.command;
        if (!install.succeeded)
          throw new EsmshiftError(
            `The files are restored, but node_modules is not: \`${command}\` failed. Run it yourself.\n${install.output.trim()}`,
          );
      }
      return command;
    } finally {
      guard.restore();
    }
  });
}
