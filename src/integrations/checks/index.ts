// Chooses the package.json scripts that `--verify` runs before and after a migration: build, type check, lint and test.
import type { Check, Role, Step } from '../../model/checks.js';
import { type Package, scriptsOf } from '../../model/package.js';
import { inFolder } from '../../support/paths.js';
import { managerOf, within } from '../package-manager.js';
import type { Toolbox } from '../types.js';
import { isRiskyName } from './roles.js';
import { workspacesOf } from './script-calls.js';
import { StepFinder } from './steps.js';

/** The usual script names for each role, in the order in which they run. The first that has a step to run counts. */
const BY_NAME: [Role, string[]][] = [
  ['build', ['build', 'compile', 'build-ts', 'build:ts']],
  ['types', ['typecheck', 'type-check', 'check-types', 'check:types', 'test:types', 'types', 'tsc']],
  ['lint', ['lint:check', 'lint', 'eslint']],
  ['test', ['test', 'test:ci', 'test:unit', 'unit']],
];

/**
 * Scripts such as `test:e2e`, `lint:fix` and `prepublishOnly` are not picked for their tool alone. They need a database
 * or a browser, rewrite files, or belong to an install or a release.
 */
const NEEDS_SERVICES = /e2e|integ|functional|acceptance|smoke|browser/i;
const IS_NO_CHECK = /bench|perf|docker|debug|watch|fix|update|write|staged|^(pre|post|start|dev|serve|version)/i;

/** A check that comes from a script. It keeps the script's name, to find it again in the migrated project. */
export interface ScriptCheck extends Check {
  folder: string;
  script: string;
  role: Role;
}

function checkOf(tools: Toolbox, pkg: Package, script: string, role: Role): ScriptCheck {
  const label = within(pkg.folder, `${managerOf(tools)} run ${script}`);
  return { label, folder: pkg.folder, script, role, ...new StepFinder(tools, role).of(pkg, script) };
}

const TOOL = /^(jest|vitest|mocha|tap|tape|ava|jasmine|node|eslint|standard|xo|biome|oxlint|prettier|tsc|tsd|tstyche)$/;

/**
 * What a step checks, as keys that show two steps to be alike: its tool (for tsc with its config), and whether it
 * enforces coverage thresholds.
 */
function toolKeysOf({ role, programs, label, folder, hasCoverageGate }: Step): string[] {
  const project = /(?:-p|--project) +(\S+)/.exec(label)?.[1]?.replace(/^\.\/?|tsconfig\.json$/g, '') ?? '';
  const tool = programs.findLast((it) => TOOL.test(it));
  if (role === 'copy' || role === 'build') return tool === 'tsc' ? [`${folder} tsc ${project}`] : [];
  return [
    ...(tool ? [`${folder} ${tool} ${tool === 'tsc' ? project : ''}`] : []),
    ...(hasCoverageGate ? [`${folder} gate`] : []),
  ];
}

/** Scripts of any name that run a tool which no check runs yet, such as `format:check` or `test:dts`. */
function checksByTool(pkg: Package, tools: Toolbox, chosen: ScriptCheck[]): ScriptCheck[] {
  const covered = new Set(chosen.flatMap(({ steps }) => steps.flatMap(toolKeysOf)));
  const candidates = scriptsOf(pkg)
    .filter(([name]) => !NEEDS_SERVICES.test(name) && !IS_NO_CHECK.test(name))
    .filter(([name, text]) => !isRiskyName(name) && !/ (--fix|--write|-w|-u)\b/.test(text))
    // A step of no known tool gets the role `copy`, so the filter below drops its script.
    .map(([name]) => checkOf(tools, pkg, name, 'copy'))
    .filter(
      ({ steps, leftOut }) =>
        leftOut.length === 0 &&
        steps.every(({ role, programs }) => role !== 'copy' || programs.every((it) => /^(rimraf|rm|echo)$/.test(it))),
    )
    .sort((a, b) => a.steps.length - b.steps.length);
  return candidates.filter(({ steps }) => {
    const fresh = steps
      .filter(({ role }) => role !== 'build')
      .flatMap(toolKeysOf)
      .filter((it) => !covered.has(it));
    for (const toolKey of fresh) covered.add(toolKey);
    return fresh.length > 0;
  });
}

function checksByName(pkg: Package, tools: Toolbox): ScriptCheck[] {
  return BY_NAME.flatMap(([role, names]) => {
    const all = names.map((name) => checkOf(tools, pkg, name, role));
    return all.find(({ steps }) => steps.length > 0) ?? all.find(({ leftOut }) => leftOut.length > 0) ?? [];
  });
}

/** The checks of all the project's packages, builds first. A check whose steps all belong to another is dropped. */
export function findChecks(tools: Toolbox): ScriptCheck[] {
  const root = tools.packages.around('');
  const nested = tools.packages.all.filter(
    (it) => it !== root && !it.isWorkspace && tools.files.isFolder(inFolder(it.folder, 'node_modules')),
  );
  const packages = [...workspacesOf(tools), ...nested, root];
  const named = packages.flatMap((pkg) => checksByName(pkg, tools));
  const all = [...named, ...packages.flatMap((pkg) => checksByTool(pkg, tools, named))];
  const isPartOf = (check: ScriptCheck, other: ScriptCheck): boolean =>
    check.steps.every(({ key }) => other.steps.some((it) => it.key === key)) &&
    (check.role === 'build') === (other.role === 'build') &&
    (other.steps.length > check.steps.length || all.indexOf(other) > all.indexOf(check));
  const kept = all.filter(
    (check) => check.steps.length === 0 || !all.some((other) => other !== check && isPartOf(check, other)),
  );
  return [...kept.filter(({ role }) => role === 'build'), ...kept.filter(({ role }) => role !== 'build')];
}

/** The commands for scripts such as `test:e2e`, whose tests no check runs. */
export function testsLeftToUser(tools: Toolbox): string[] {
  const seen = new Set(findChecks(tools).flatMap(({ steps }) => steps.map(({ key }) => key)));
  const addsTests = ({ steps }: ScriptCheck): boolean =>
    steps.some(({ role, key }) => role === 'test' && !seen.has(key) && seen.add(key));
  return [tools.packages.around(''), ...workspacesOf(tools)].flatMap((pkg) =>
    scriptsOf(pkg)
      .filter(([name]) => NEEDS_SERVICES.test(name) && !IS_NO_CHECK.test(name) && !/cov|dev/.test(name))
      .map(([name]) => checkOf(tools, pkg, name, 'test'))
      .filter(addsTests)
      .map(({ label }) => label),
  );
}

/** The same script, as it stands in the migrated project. */
export const checkIn = (tools: Toolbox, { folder, script, role }: ScriptCheck): ScriptCheck =>
  checkOf(tools, tools.packages.around(folder), script, role);

/**
 * A check for a command that an upgrade has added to a script, such as `tsc --noEmit`. It must pass even if no other
 * check runs that script.
 */
export function addedCheck(command: string, folder: string): Check {
  const programs = command.split(' ', 1);
  const step: Step = {
    key: within(folder, command),
    label: command,
    command: () => command,
    folder,
    env: {},
    role: 'types',
    programs,
  };
  return { label: step.key, steps: [step], leftOut: [] };
}

/** A check for a command that the user gave. */
export function givenCheck(command: string, folder: string): Check {
  const step: Step = {
    key: command,
    label: command,
    command: () => command,
    folder,
    env: {},
    role: 'test',
    programs: [],
    isGiven: true,
  };
  return { label: command, steps: [step], leftOut: [] };
}
