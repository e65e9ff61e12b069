// proxyquire, rewire, mock-require and similar libraries only intercept `require`. This adds esmock or testdouble, and
// `src/integrations/mocks/` then translates their calls.
import { chainOf } from '../model/blockers.js';
import { isHeld } from '../model/plan.js';
import { looksLikeTestPath, usesOf } from '../model/queries.js';
import { groupBy } from '../support/collections.js';
import { declaringPackageOf, isOursToChange, identityOf } from './manifest.js';
import type { UpgradeContext, Upgrade, UpgradeKind } from './types.js';

interface Successor {
  name: string;
  /** The versions that need no `--loader`. */
  least: string;
  range: string;
  /** The packages that it replaces, which are removed. */
  replaces: string[];
  /** Other ways to mock that need it, as a finding's `tool` names them. Those packages stay. */
  alsoFor: string[];
}

const SUCCESSORS: Successor[] = [
  {
    name: 'esmock',
    least: '>=2.5',
    range: '^2.7.0',
    replaces: ['proxyquire', 'rewire', 'decache', 'import-fresh', 'clear-module', 'clear-require', 'require-uncached'],
    alsoFor: ['tap', 'require.cache', 'Sinon'],
  },
  {
    name: 'testdouble',
    least: '>=3.20',
    range: '^3.20.2',
    replaces: ['mock-require', 'mockery'],
    alsoFor: ['testdouble'],
  },
  { name: 'quibble', least: '>=0.9', range: '^0.9.2', replaces: [], alsoFor: ['quibble'] },
];

const RUNNERS = ['mocha', 'ava', 'tap', 'tape', 'node', 'jasmine'];

function offerOf({ name, least, range, replaces, alsoFor }: Successor, { plan, tools }: UpgradeContext): Upgrade[] {
  const uses = [...plan.modules.values()].flatMap((module) => {
    const causes = isHeld(module) && module.cause ? chainOf(module.cause).map(({ tool }) => tool) : [];
    // An importer writes to its exports, as `sinon.stub(db, 'query')` does.
    const isStubbed =
      isHeld(module) && module.importers.some((edge) => usesOf(edge).some(({ writes }) => writes.length > 0));
    const all = new Set([
      ...causes,
      ...(isStubbed ? ['Sinon'] : []),
      ...module.edges.map(({ load }) => load.mocker?.tool),
    ]);
    return [...replaces, ...alsoFor]
      .filter((it) => all.has(it))
      .map((tool) => ({ tool, pkg: declaringPackageOf(tools, module.pkg, tool.toLowerCase()) }));
  });
  return [...groupBy(uses, ({ pkg }) => pkg)].flatMap(([pkg, own]): Upgrade[] => {
    const isThere = tools.installed.isDeclared(name, pkg);
    if (!pkg.exists || (isThere && (tools.installed.satisfies(name, least, pkg) || !isOursToChange(pkg, name))))
      return [];
    const old = [...new Set(own.map(({ tool }) => tool))];
    const gone = old.filter((it) => replaces.includes(it));
    const summary = isThere
      ? `${name} is raised, to mock ES modules`
      : `${name} takes over the module mocks of ${old.join(', ')}`;
    return [
      {
        ...identityOf(pkg, name, summary),
        kind: 'helper',
        adds: { [name]: range },
        removes: gone.flatMap((it) => [it, `@types/${it}`]),
        programs: RUNNERS,
        // The plan uses a copy that is installed but not declared, which the next install would remove.
        isNeeded: !isThere && tools.installed.versionOf(name, pkg) !== undefined,
      },
    ];
  });
}

export const esMocks: UpgradeKind = {
  stage: 'frees',
  offer: (context) => SUCCESSORS.flatMap((it) => offerOf(it, context)),
  remedy({ tool = '', cause }, { installed, packages }) {
    const successor = SUCCESSORS.find(({ replaces, alsoFor }) => [...replaces, ...alsoFor].includes(tool));
    if (!successor || (tool === 'require.cache' && !looksLikeTestPath(cause.file))) return undefined;
    const { name, least, replaces } = successor;
    const pkg = packages.of(cause.file);
    if (installed.isDeclared(name, pkg))
      return installed.satisfies(name, least, pkg) ? undefined : `raises ${name}, to mock ES modules`;
    return replaces.includes(tool) ? `replaces it with ${name}` : `gives these tests ${name}`;
  },
};
