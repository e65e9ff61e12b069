// Raises the plugins of a raised tool along with it, as ESLint 8 needs a newer eslint-plugin-import. The registry says
// which of their releases accept the new version as a peer.
import type { Project } from '../../project/index.js';
import { semver } from '../../project/tsconfig/libraries.js';
import { readManifest } from '../../project/tsconfig/manifest.js';
import { type Release, releasesOf } from '../../run/package-manager.js';
import type { Runner } from '../../run/runner.js';
import { isOursToChange, leastVersionOf } from '../../upgrades/manifest.js';
import type { Upgrade } from '../../upgrades/types.js';

const MOST_ROUNDS = 20;

/** Stands for the newest version that a range may install: `8.999.0` for `^8.57.0`. */
const newestIn = (range: string): string => {
  const least = leastVersionOf(range) ?? '0.0.0';
  return range.startsWith('^') && !least.startsWith('0.') ? least.replace(/\..*/, '.999.0') : least;
};

const accepts = ({ peerDependencies = {} }: Partial<Release>, adds: Record<string, string>): boolean =>
  Object.entries(adds).every(([name, range]) => semver().satisfies(newestIn(range), peerDependencies[name] ?? '*'));

/**
 * The upgrade with those plugins added, or the reason why it cannot be made. `node` is the lowest Node that the output
 * targets.
 */
export async function withPeers(
  upgrade: Upgrade,
  project: Project,
  node: string,
  runner: Runner,
): Promise<Upgrade | string> {
  const { packages, installed, files } = project;
  const pkg = packages.around(upgrade.folder);
  const adds = { ...upgrade.adds };
  const manifestOf = (name: string): Partial<Release> =>
    readManifest(files, `${installed.folderOf(name, pkg)}/package.json`);
  // Only a peer range that the old version met counts. A conflict that was there before is left alone.
  const refuses = (name: string): boolean => {
    const { peerDependencies = {} } = manifestOf(name);
    const met = Object.entries(adds).filter(([peer]) => installed.satisfies(peer, peerDependencies[peer] ?? '*', pkg));
    return !(name in adds) && !accepts({ peerDependencies }, Object.fromEntries(met));
  };
  const names = Object.keys({ ...pkg.manifest.dependencies, ...pkg.manifest.devDependencies });
  for (
    let round = 0, name = names.find(refuses);
    name !== undefined && round < MOST_ROUNDS;
    round++, name = names.find(refuses)
  ) {
    const later = isOursToChange(pkg, name)
      ? await releasesOf(runner, pkg.folder, name, `>${manifestOf(name).version}`)
      : [];
    // `@typescript-eslint/eslint-plugin` may take its parser along, but no other tool.
    const family = /^@[^/]+\//.exec(name)?.[0] ?? name;
    const unmetBy = ({ peerDependencies = {} }: Release): [string, string][] =>
      Object.entries(peerDependencies).filter(
        ([peer, range]) => !(peer in adds) && installed.isDeclared(peer, pkg) && !installed.satisfies(peer, range, pkg),
      );
    const [least] = later
      .filter((it) => unmetBy(it).every(([peer]) => peer.startsWith(family) && isOursToChange(pkg, peer)))
      .filter((it) => accepts(it, adds) && semver().satisfies(node, it.engines?.node ?? '*'))
      .sort((a, b) => semver().compare(a.version, b.version));
    if (!least && upgrade.lesser) return withPeers(upgrade.lesser, project, node, runner);
    if (!least) return `No release of ${name} that esmshift may install accepts it as a peer.`;
    adds[name] = `^${least.version}`;
    for (const [peer, range] of unmetBy(least)) adds[peer] = `^${leastVersionOf(range)}`;
  }
  return { ...upgrade, adds };
}
