// What the upgrades that raise a tool share.
import type { Toolbox } from '../integrations/types.js';
import type { Package } from '../model/package.js';
import { semver } from '../project/tsconfig/libraries.js';
import { isOursToChange, leastVersionOf } from './manifest.js';

export const isBelow = ({ installed }: Toolbox, pkg: Package, name: string, range: string): boolean => {
  const [version, least] = [installed.versionOf(name, pkg), leastVersionOf(range)];
  return (
    version !== undefined && least !== undefined && semver().valid(version) !== null && semver().lt(version, least)
  );
};

/** Of some ranges, those that would raise a dev dependency of the package. */
export const raisesIn = (tools: Toolbox, pkg: Package, ranges: Record<string, string>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(ranges).filter(([name, range]) => isOursToChange(pkg, name) && isBelow(tools, pkg, name, range)),
  );

/** `8` for `^8.57.0`, and `0.38` for `^0.38.3`. */
export const majorOf = (range: string): string => /^\D*(0\.\d+|\d+)/.exec(range)?.[1] ?? range;
