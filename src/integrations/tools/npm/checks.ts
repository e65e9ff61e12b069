import type { Check } from '../../../model/checks.js';
import { type Package, scriptsOf } from '../../../model/package.js';
import { reachable } from '../../../support/graphs.js';
import { inFolder } from '../../../support/paths.js';
import type { Command, Toolbox } from '../../types.js';
import { managerOf, within } from './manager.js';

/** The scripts of each kind, in the order in which they run. Of each list, the first that is safe counts. */
const KINDS = [
  ['build', 'compile'],
  ['typecheck', 'type-check', 'check-types', 'check:types', 'test:types', 'types', 'tsc'],
  ['lint', 'lint:check', 'eslint'],
  ['test', 'test:ci', 'test:unit', 'unit'],
];

const NEVER_ENDS =
  /^(nodemon|node-dev|ts-node-dev|tsnd|webpack-dev-server|onchange|chokidar|watchify|tsc-watch|supervisor|pm2.*)$/;
const REACHES_OUT =
  /^(gh-pages|semantic-release|np|release-it|coveralls|codecov|codeclimate.*|ssh|scp|rsync|curl|aws|gcloud|az|kubectl|heroku|vercel|netlify|surge|terraform)$/;
const UNSAFE_WORD = /^(--watch(All)?(=true)?|watch|deploy.*|publish|release|push|upload.*)$/;
const DELEGATES = /--workspaces|-ws\b|\b(turbo|lerna|nx|wsrun)\b|pnpm (.* )?(-r|--recursive)|yarn workspaces/;

/** A script, its hooks, and the scripts that those run. */
function scriptsRunBy(name: string, pkg: Package, commandsOf: (script: string) => Command[]): Set<string> {
  const names = scriptsOf(pkg).map(([it]) => it);
  const calledBy = ({ program, args }: Command): string[] => {
    const words = args.map(({ text }) => text.replace(/^(npm|yarn|pnpm):/, '').replace(/^t$/, 'test'));
    if (!/^(npm|yarn|pnpm|bun|npm-run-all2?|run-[sp]|concurrently|conc)$/.test(program)) return [];
    return words.flatMap((word) =>
      word.includes('*') ? names.filter((it) => it.startsWith(word.replace(/\*.*/, ''))) : word,
    );
  };
  return reachable([name], (it) =>
    [`pre${it}`, `post${it}`, ...commandsOf(it).flatMap(calledBy)].filter((other) => names.includes(other)),
  );
}

function isUnsafe({ program, args }: Command): boolean {
  const words = args.map(({ text }) => text);
  const watches =
    /^(tsc|webpack|rollup|mocha|babel|sass|tsup|swc)$/.test(program) && words.some((it) => /^-\w?w\w?$/.test(it));
  return NEVER_ENDS.test(program) || REACHES_OUT.test(program) || watches || words.some((it) => UNSAFE_WORD.test(it));
}

const rewrites = ({ args }: Command): boolean => args.some(({ text }) => /^--(fix|write|apply)$/.test(text));

function checksOf(pkg: Package, tools: Toolbox): (Check & { script: string })[] {
  const manager = managerOf(tools);
  const commandsOf = (script: string): Command[] =>
    tools.commands.filter(({ by }) => by.file === pkg.path && by.scope === script);
  const checkOf = (script: string): (Check & { script: string })[] => {
    const text = pkg.manifest.scripts?.[script];
    const commands = [...scriptsRunBy(script, pkg, commandsOf)].flatMap(commandsOf);
    if (typeof text !== 'string' || /no test specified/.test(text) || commands.some(isUnsafe)) return [];
    // A script that mends the sources would edit them during the run. ESLint lets a later flag take that back.
    const [last, menders] = [commandsOf(script).at(-1), commands.filter(rewrites)];
    if (menders.some((it) => it !== last || it.program !== 'eslint')) return [];
    const more = menders.length > 0 ? `${manager === 'npm' ? ' --' : ''} --no-fix` : '';
    const command = `${manager} run ${script}${more}`;
    return [
      { script, command, label: within(pkg.folder, command), folder: pkg.folder, builds: KINDS[0]?.includes(script) },
    ];
  };
  const found = KINDS.flatMap((scripts) => scripts.flatMap(checkOf).slice(0, 1));
  // `npm test` often runs the linter itself.
  return found.filter(
    ({ script, builds }) =>
      builds || !found.some((it) => it.script !== script && scriptsRunBy(it.script, pkg, commandsOf).has(script)),
  );
}

/** The scripts that check a project, in each of its packages. None of them watches, deploys or publishes. */
export function findChecks(tools: Toolbox): Check[] {
  const root = tools.packages.around('');
  const own = checksOf(root, tools);
  const delegated = new Set(
    own.map(({ script }) => script).filter((script) => DELEGATES.test(root.manifest.scripts?.[script] ?? '')),
  );
  const isInstalled = ({ isWorkspace, folder }: Package): boolean =>
    isWorkspace || tools.files.isFolder(inFolder(folder, 'node_modules'));
  const members = tools.packages.all.filter((pkg) => pkg !== root && isInstalled(pkg));
  const all = [
    ...members.flatMap((pkg) => checksOf(pkg, tools).filter(({ script }) => !delegated.has(script))),
    ...own,
  ];
  return [...all.filter(({ builds }) => builds), ...all.filter(({ builds }) => !builds)];
}
