// `--bump chalk@5` raises a dependency, and `--bump lodash=npm:lodash-es@4` swaps one for its ES edition.
import type { Toolbox } from '../../integrations/types.js';
import { EsmshiftError } from '../../model/errors.js';
import { declaredRange, type Package } from '../../model/package.js';
import { semver } from '../../project/tsconfig/libraries.js';
import { parseBump } from '../../model/bumps.js';
import { adaptImporters } from './importers.js';
import { declaresAtAll, isOursToChange, identityOf } from '../manifest.js';
import type { Upgrade } from '../types.js';

export function bumpsOf(text: string, tools: Toolbox): Upgrade[] {
  const { name, edition, range = '' } = parseBump(text) ?? {};
  if (name === undefined || !(semver().validRange(range) || range === 'latest'))
    throw new EsmshiftError(`--bump takes NAME@RANGE, such as chalk@5 or lodash=npm:lodash-es@4, and not "${text}".`);
  const homes = tools.packages.all.filter((pkg) => declaresAtAll(pkg, name));
  // A second run finds the swap made already, which is no error.
  const isSwapped = edition !== undefined && tools.packages.all.some((pkg) => declaresAtAll(pkg, edition));
  if (homes.length === 0 && !isSwapped)
    throw new EsmshiftError(`--bump ${text}: no package.json of the project has ${name} as a dependency.`);
  return homes.map((pkg) =>
    edition === undefined ? raising(pkg, name, range, tools) : swapping(pkg, name, edition, range),
  );
}

function raising(pkg: Package, name: string, range: string, { installed }: Toolbox): Upgrade {
  const own = declaredRange(pkg, name) ?? '';
  if (/^(catalog|workspace):/.test(own))
    throw new EsmshiftError(
      `--bump: ${pkg.path} has "${name}": "${own}". Raise and install it yourself, then run the same command.`,
    );
  const isInstalled =
    range !== 'latest' &&
    installed.folderOf(name, pkg) !== undefined &&
    [range, own].every((it) => installed.satisfies(name, it, pkg));
  return {
    ...identityOf(
      pkg,
      name,
      isInstalled ? `${name} is at ${range} already, and the code now loads it` : `${name} is raised to ${range}`,
    ),
    kind: 'asked',
    adds: { [name]: isInstalled ? own : range },
    isInstalled,
    programs: [],
    prepare: (editing) => adaptImporters(editing, pkg.folder, name),
  };
}

function swapping(pkg: Package, name: string, edition: string, range: string): Upgrade {
  const [types, newTypes] = [name, edition].map((it) => `@types/${it.replace(/^@(.*)\//, '$1__')}`) as [string, string];
  const hasTypes = isOursToChange(pkg, types);
  return {
    ...identityOf(pkg, name, `${edition} replaces ${name}`),
    kind: 'asked',
    adds: { [edition]: range, ...(hasTypes && { [newTypes]: 'latest' }) },
    shipped: pkg.manifest.dependencies?.[name] === undefined ? undefined : edition,
    removes: [name, ...(hasTypes ? [types] : [])],
    isInstalled: false,
    programs: [],
    prepare: (editing) => adaptImporters(editing, pkg.folder, name, edition),
  };
}
