// Raises a test runner, linter, compiler or bundler that cannot handle the migrated code, to the lowest major that can.
import type { Toolbox } from '../integrations/types.js';
import type { Package } from '../model/package.js';
import { isUnder } from '../support/paths.js';
import { isOursToChange, identityOf } from './manifest.js';
import { keepMochaOptions, keepPrettierDefaults, keepStandardOptions } from './old-defaults.js';
import { isBelow, majorOf, raisesIn } from './raising.js';
import type { Editing, Upgrade, UpgradeKind } from './types.js';
import { broughtByTsNode } from './usage.js';

interface RaisableTool {
  /** Its package. */
  name: string;
  /** Its name in findings, if that is not `name`. */
  tool?: string;
  /**
   * The commands that run the tool, if there are others than `name`. Mocha runs ts-node, as in
   * `mocha -r ts-node/register`, so when Mocha fails, `--verify` asks whether the newer ts-node is why.
   */
  programs?: string[];
  /** The ranges to which it may be raised, lowest first. Each runs on Node 18. Its integration knows what each can do. */
  steps: string[];
  /** The dev dependencies that a step needs raised too, besides those that have the tool as a peer. */
  companions?(step: string, tools: Toolbox, pkg: Package): Record<string, string>;
  /** Packages to add because only the old version installed them, as ts-node 9 did source-map-support. */
  declares?(tools: Toolbox, pkg: Package): Record<string, string>;
  isRuledOut?(step: string, tools: Toolbox, pkg: Package): boolean;
  /** Keeps what the installed version did by default. */
  prepare?(editing: Editing, pkg: Package, version: string): void;
}

/** Compiler options that TypeScript 5.5 removed. A project that sets one cannot take the step to 5.6. */
const REMOVED_OPTIONS = [
  'suppressImplicitAnyIndexErrors',
  'suppressExcessPropertyErrors',
  'noStrictGenericChecks',
  'keyofStringsOnly',
  'noImplicitUseStrict',
  'importsNotUsedAsValues',
  'preserveValueImports',
  'charset',
  'out',
];

/**
 * By TypeScript's major, a release of each `@types/node` major that works with it. Earlier ones clash with the DOM
 * types of TypeScript 4.9, or with the typed arrays of 5.7.
 */
const NODE_TYPES: Record<string, string[]> = {
  '4': ['12.20.55', '14.18.63', '16.18.60'],
  '5': ['^16.18.126', '^18.19.130', '^20.19.0', '^22.15.0'],
};

const RAISABLE_TOOLS: RaisableTool[] = [
  { name: 'eslint', tool: 'ESLint', steps: ['^7.32.0', '^8.57.0'] },
  { name: 'standard', steps: ['^15.0.1', '^17.1.0'], prepare: keepStandardOptions },
  { name: 'semistandard', steps: ['^15.0.0', '^17.0.0'], prepare: keepStandardOptions },
  // xo 0.48 would parse enough, but its eslint-plugin-unicorn crashes on the newest ESLint 8. That of 0.54 does not.
  { name: 'xo', steps: ['^0.33.1', '^0.54.2'] },
  { name: 'jshint', steps: ['^2.13.6'] },
  { name: 'prettier', tool: 'Prettier', steps: ['^2.8.8', '^3.4.2'], prepare: keepPrettierDefaults },
  { name: 'mocha', tool: 'Mocha', steps: ['^9.2.2'], prepare: keepMochaOptions },
  { name: 'ava', tool: 'AVA', steps: ['^4.3.3'] },
  { name: 'tap', steps: ['^15.2.3', '^18.8.0'] },
  { name: 'ts-node', programs: ['ts-node', 'node', 'mocha'], steps: ['^10.9.2'], declares: broughtByTsNode },
  { name: '@babel/core', tool: 'Babel', programs: ['babel', 'jest'], steps: ['^7.26.0'] },
  { name: 'rollup', tool: 'Rollup', steps: ['^3.29.5', '^4.22.4'] },
  { name: 'webpack', steps: ['^5.103.0'], companions: () => ({ 'webpack-cli': '^4.10.0' }) },
  { name: '@vercel/ncc', tool: 'ncc', programs: ['ncc'], steps: ['^0.38.3'] },
  {
    name: 'typescript',
    tool: 'TypeScript',
    programs: ['tsc', 'jest', 'mocha', 'ts-node', 'eslint'],
    steps: ['^4.9.5', '^5.6.3'],
    companions(step, { installed }, pkg) {
      const types = installed.versionOf('@types/node', pkg);
      const range = types && NODE_TYPES[majorOf(step)]?.find((it) => Number(majorOf(it)) >= parseInt(types));
      return range ? { '@types/node': range } : ({} as Record<string, string>);
    },
    isRuledOut: (step, { tsconfigs }, { folder }) =>
      majorOf(step) === '5' &&
      tsconfigs.all.some(({ path, options }) => isUnder(folder, path) && REMOVED_OPTIONS.some((it) => it in options)),
  },
];

const stepsOf = ({ name, steps, isRuledOut }: RaisableTool, tools: Toolbox, pkg: Package): string[] =>
  isOursToChange(pkg, name)
    ? steps.filter((step) => isBelow(tools, pkg, name, step) && !isRuledOut?.(step, tools, pkg))
    : [];

/**
 * The upgrade to the highest step, with the lower ones chained through `lesser`. The runner plans with each in turn, and
 * takes the lowest that converts as much.
 */
function highestOf(raisable: RaisableTool, tools: Toolbox, pkg: Package): Upgrade | undefined {
  const { name, tool = name, programs = [name], companions, prepare } = raisable;
  const version = tools.installed.versionOf(name, pkg) ?? '';
  const stepUp = (lesser: Upgrade | undefined, step: string): Upgrade => ({
    ...identityOf(
      pkg,
      name,
      `${tool} is raised from ${version} to ${majorOf(step) === majorOf(version) ? 'a later ' : ''}${majorOf(step)}, which can take the new code`,
    ),
    kind: 'raise',
    adds: {
      [name]: step,
      ...raisesIn(tools, pkg, companions?.(step, tools, pkg) ?? {}),
      ...raisable.declares?.(tools, pkg),
    },
    programs,
    lesser,
    prepare: prepare && ((editing) => prepare(editing, editing.tools.packages.around(pkg.folder), version)),
  });
  return stepsOf(raisable, tools, pkg).reduce(stepUp, undefined);
}

export const newerTools: UpgradeKind = {
  // Taken only if more files then convert.
  stage: 'frees',
  offer: ({ tools }) =>
    tools.packages.all.flatMap((pkg) => RAISABLE_TOOLS.flatMap((raisable) => highestOf(raisable, tools, pkg) ?? [])),
  remedy({ tool }, tools) {
    const raisable = RAISABLE_TOOLS.find((it) => (it.tool ?? it.name) === tool);
    return raisable && tools.packages.all.some((pkg) => stepsOf(raisable, tools, pkg).length > 0)
      ? 'raises it'
      : undefined;
  },
};
