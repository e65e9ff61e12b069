// Reports the uses of ts-node that no edit can carry over to ES modules.
import { posix } from 'node:path';
import type { Package } from '../../../../model/package.js';
import { memoize, withPrefix } from '../../../../support/collections.js';
import { folderOf, inFolder, isTypeScript } from '../../../../support/paths.js';
import { valuesOf } from '../../../commands/arguments.js';
import type { Command, FilesContext, ReviewContext } from '../../../types.js';
import { argumentsOf } from '../../../typescript-runtime/options.js';
import { flagsOf, HAS_LOADER, runsThroughTsNode, runtimeOf } from '../../../typescript-runtime/runtime.js';
import { sourceNamed } from '../../../typescript-runtime/sources.js';

/** A string that starts with the command, outside a comment: `exec('npx ts-node src/seed.ts')`. */
const COMMAND_IN_CODE = /^(?!\s*(\/\/|\/?\*)).*['"`](npx |cross-env \S+ )?ts-node(-dev)? +[-\w.$]/m;
/** `execArgv: ['-r', 'ts-node/register']` for a worker, and `interpreter: 'ts-node'` for a process manager. */
const HOOK_IN_CODE =
  /^(?!\s*(\/\/|\/?\*)).*(['"` ](-r|--require)[\s'"`,=]+ts-node\/register|\b(interpreter|execPath)\W+[\w./]*ts-node['"`])/m;

export function reportOtherUses(context: FilesContext): void {
  reportSettings(context);
  reportCommandsInCode(context);
  for (const command of context.tools.commands.filter((it) => loadsInline(it, context) || isLeftToPm2(it)))
    reportRunner(context, command.by.file, command.pkg, command.by.at);
}

/** Whether inline code loads a converted file, as in `ts-node -e "require('./src/seed')"`. */
function loadsInline(command: Command, context: FilesContext): boolean {
  const code = command.program === 'ts-node' ? valuesOf(argumentsOf(command), /^(-p?e|-p|--eval|--print)$/) : [];
  const names = code.flatMap(({ text }) => text.match(/(?<=['"`])\.\.?\/[^'"`]*/g) ?? []);
  return names.some((name) => sourceNamed(context, command.bases[0], name));
}

/** `pm2 start src/main.ts --interpreter ts-node` */
const isLeftToPm2 = ({ program, args }: Command): boolean =>
  program.startsWith('pm2') && args.some(({ text }) => /\bts-node($|\/register)/.test(text));

/** Settings that no integration knows may start ts-node too. */
function reportSettings(context: FilesContext): void {
  const { tools, draft } = context;
  for (const file of tools.filesNamed(
    /^(?!package(-lock)?\.json$|[jt]sconfig|.*lock\.ya?ml$).*(\.(json|ya?ml|toml|cmd|bat|ps1)|rc)$/,
  )) {
    const text = draft.textOf(file);
    const at =
      text.includes('ts-node') && !HAS_LOADER.test(text)
        ? /\bts-node(\/register|(-dev)? +[-\w.])/.exec(text)?.index
        : undefined;
    if (at !== undefined && !/^\.nycrc|launch\.json$|renovate|dependabot/.test(posix.basename(file)))
      reportRunner(context, file, tools.packages.of(file), at);
  }
}

function reportRunner(context: FilesContext, file: string, pkg: Package, at?: number): void {
  const runtime = runtimeOf(context, pkg);
  if (!runtime) return;
  context.report({ code: 'typescript-runner', file, at, details: [`node ${flagsOf(runtime, false).join(' ')}`] });
}

/** A task file may put a command together, as in `` `ts-node ${path}` ``. */
function reportCommandsInCode(context: FilesContext): void {
  const { plan, draft } = context;
  for (const { path, pkg, status } of plan.modules.values()) {
    const text = status === 'data' ? '' : draft.textOf(path);
    if (text.includes('ts-node') && (COMMAND_IN_CODE.test(text) || (HOOK_IN_CODE.test(text) && !HAS_LOADER.test(text))))
      reportRunner(context, path, pkg);
  }
}

/**
 * Reports a call such as routing-controllers' `useControllers([__dirname + '/controllers/*.ts'])`. It makes a
 * dependency require the sources, and ts-node cannot give it ES modules.
 */
export function reportFolderLoaders({ modules, tools, dependencies, traitsOf, report }: ReviewContext): void {
  const startsInPlace = memoize((pkg: Package) => runsThroughTsNode(tools, pkg));
  for (const { path, typed, origin, status, facts, edges, pkg } of modules.values()) {
    const mention = facts.mentions.find(
      ({ startsAtOwnFolder, role, isPassedAtLoad }) =>
        startsAtOwnFolder && (role === 'list' || (role === 'other' && isPassedAtLoad)),
    );
    if (!mention || !typed || origin === 'native' || status !== 'open' || !startsInPlace(pkg)) continue;
    // The file's own `require(name)` explains the path.
    if (edges.some(({ load }) => load.specifier === undefined)) continue;
    const folder = inFolder(folderOf(path), mention.path);
    const loader = edges.find(
      ({ runs, target, load }) =>
        runs &&
        target?.kind === 'outside' &&
        target.path &&
        (traitsOf(load.specifier ?? '').requiresFolders ?? dependencies.requiresFolders(target.path)),
    );
    if (loader && folder !== pkg.folder && withPrefix(tools.files.paths, `${folder}/`).some(isTypeScript))
      report({
        code: 'sources-required',
        ifMigrated: true,
        file: path,
        at: mention.at,
        details: [loader.load.specifier ?? ''],
      });
  }
}
