// Brings node_modules and the lockfile in line with package.json, through the project's own package manager.
import fs from 'node:fs';
import path from 'node:path';
import { detect } from 'package-manager-detector/detect';
import { strictJson } from '../support/json-values.js';
import type { CommandRun } from './command.js';
import type { Runner } from './runner.js';

export const LOCKFILES = [
  'package-lock.json',
  'npm-shrinkwrap.json',
  'pnpm-lock.yaml',
  'yarn.lock',
  'bun.lock',
  'bun.lockb',
];

/** The files that an install may create or rewrite in a package's folder. */
export const MANAGED_FILES = ['package.json', ...LOCKFILES, 'pnpm-workspace.yaml', '.yarnrc.yml'];

/** None of these runs install scripts. `npm ci` is never used: it would delete what such scripts had built. */
const INSTALL = {
  npm: ['npm', 'install', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund'],
  pnpm: ['pnpm', 'install', '--ignore-scripts', '--no-frozen-lockfile', '--config.confirm-modules-purge=false'],
  yarn: ['yarn', 'install', '--ignore-scripts', '--non-interactive', '--production=false'],
  berry: ['yarn', 'install', '--mode=skip-build'],
  bun: ['bun', 'install', '--ignore-scripts'],
};

const ENV = {
  // Under `NODE_ENV=production`, npm and Yarn 1 remove the dev dependencies.
  NODE_ENV: 'development',
  // In CI, Yarn 2 and later would refuse to change the lockfile.
  YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  // Corepack would add a `packageManager` field to package.json.
  COREPACK_ENABLE_AUTO_PIN: '0',
};
const TIMEOUT_MS = 30 * 60_000;

export interface Install extends CommandRun {
  command: string;
}

/** One release of a package, as the registry has it. */
export interface Release {
  version: string;
  peerDependencies?: Record<string, string>;
  engines?: Record<string, string>;
}

async function installCommand(runner: Runner, folder: string): Promise<string[]> {
  const cwd = path.join(runner.root, folder);
  const found = await detect({
    cwd,
    stopDir: runner.root,
    strategies: ['lockfile', 'packageManager-field', 'install-metadata'],
  });
  // The lockfile's name does not tell Yarn 1 from Yarn 2 and later ("Berry"), which take other flags.
  if (found?.name === 'yarn')
    return /^1\./m.test((await runner.run(['yarn', '--version'], { folder, env: ENV })).output)
      ? INSTALL.yarn
      : INSTALL.berry;
  if (found?.name === 'bun') return INSTALL.bun;
  if (found?.name !== 'pnpm') return INSTALL.npm;
  // pnpm runs `.pnpmfile.cjs` in spite of `--ignore-scripts`. A lockfile that has its checksum is right only with it.
  return [
    ...INSTALL.pnpm,
    ...(textIn(cwd, 'pnpm-lock.yaml').includes('pnpmfileChecksum') ? [] : ['--ignore-pnpmfile']),
  ];
}

const textIn = (folder: string, name: string): string =>
  fs.existsSync(path.join(folder, name)) ? fs.readFileSync(path.join(folder, name), 'utf8') : '';

export const isPeerConflict = ({ output }: CommandRun): boolean => /\bERESOLVE\b|ERR_PNPM_PEER_DEP_ISSUES/.test(output);

export class PackageManager {
  private readonly runner: Runner;
  private readonly folder: string;
  private command: string[];

  private constructor(runner: Runner, folder: string, command: string[]) {
    [this.runner, this.folder, this.command] = [runner, folder, command];
  }

  static async of(runner: Runner, folder: string): Promise<PackageManager> {
    return new PackageManager(runner, folder, await installCommand(runner, folder));
  }

  /** After an interrupt, the run's own `Runner` starts nothing more, so the clean-up passes a new one. */
  async install(runner = this.runner): Promise<Install> {
    const run = await runner.run(this.command, { folder: this.folder, env: ENV, timeoutMs: TIMEOUT_MS });
    return { ...run, command: this.command.slice(0, 2).join(' ') };
  }

  /**
   * Whether npm finds a peer conflict in the project's original files too, which must be on disk for this call. If so,
   * later installs pass `--force` or `--legacy-peer-deps`, as the user must have done.
   */
  async acceptOldConflicts(): Promise<boolean> {
    const { runner, folder, command } = this;
    if (command !== INSTALL.npm) return false;
    if (!isPeerConflict(await runner.run([...command, '--dry-run'], { folder, env: ENV, timeoutMs: TIMEOUT_MS })))
      return false;
    // `--legacy-peer-deps` would remove the peers that npm has installed by itself.
    const hasPeers = textIn(path.join(runner.root, folder), 'package-lock.json').includes('"peer": true');
    this.command = [...command, hasPeers ? '--force' : '--legacy-peer-deps'];
    return true;
  }
}

/**
 * Asks the registry for the releases in a range. Always through npm: it comes with Node, and reads the same `.npmrc`.
 */
export async function releasesOf(runner: Runner, folder: string, name: string, range: string): Promise<Release[]> {
  const fields = ['name', 'version', 'peerDependencies', 'engines'];
  const { output } = await runner.run(['npm', 'view', `${name}@${range}`, ...fields, '--json', '--silent'], {
    folder,
    timeoutMs: 120_000,
  });
  return ([strictJson(output) ?? []].flat() as Release[]).filter(({ version }) => typeof version === 'string');
}
