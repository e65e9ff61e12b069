// Finds the scripts that a command runs: `npm run lint`, `run-s build:*`, `pnpm -r test`, `turbo run build`.
import { type Package, scriptsOf } from '../../model/package.js';
import { globMatcher } from '../../project/globs.js';
import { inFolder } from '../../support/paths.js';
import { type Arguments, hasOption, parseArguments, valuesOf } from '../commands/arguments.js';
import { valued } from '../commands/programs.js';
import type { Command, Toolbox } from '../types.js';

export interface ScriptCall {
  pkg: Package;
  script: string;
  /** What is added to its last command, as it was typed. */
  args: string;
}

const OPTIONS = valued('-[CF]', '--(workspace|prefix|cwd|dir|filter|scope|concurrency|target|max-parallel|loglevel)');
/** npm's `-w` takes a workspace's name, where pnpm's takes no value. */
const NPM_OPTIONS = valued('-w', OPTIONS.source);

/** The workspaces, each after those that it depends on. */
export function workspacesOf({ packages }: Toolbox): Package[] {
  const all = packages.all.filter(({ isWorkspace }) => isWorkspace);
  const [ordered, seen] = [[] as Package[], new Set<Package>()];
  const visit = (pkg: Package): void => {
    if (seen.has(pkg)) return;
    seen.add(pkg);
    const needed = { ...pkg.manifest.dependencies, ...pkg.manifest.devDependencies };
    all.filter(({ manifest: { name = '' } }) => name in needed).forEach(visit);
    ordered.push(pkg);
  };
  all.forEach(visit);
  return ordered;
}

/**
 * The packages that a command selects, by `--workspace a`, `--filter a...`, `-r` or `--prefix a`. Otherwise its own.
 */
function packagesMeant({ pkg, bases: [base] }: Command, args: Arguments, isAll: boolean, tools: Toolbox): Package[] {
  const [folder] = valuesOf(args, /^(-C|--(prefix|cwd|dir))$/);
  const names = valuesOf(args, /^(-[wF]|--(workspace|filter|scope))$/).map(({ text }) =>
    text.replace(/^\.\/|\.\.\.$/, ''),
  );
  const isNamed = (it: Package): boolean =>
    names.some((name) => [it.manifest.name ?? '', it.folder].some(globMatcher(name)));
  if (names.length > 0) return workspacesOf(tools).filter(isNamed);
  if (isAll || hasOption(args, /^(-r|-ws|--(recursive|workspaces))$/)) return workspacesOf(tools);
  return [folder ? tools.packages.around(inFolder(base, folder.text)) : pkg];
}

const withScript = (packages: Package[], script: string, args = ''): ScriptCall[] =>
  packages.flatMap((pkg) => (typeof pkg.manifest.scripts?.[script] === 'string' ? { pkg, script, args } : []));

/** `npm test`, `pnpm -r run build`, `yarn workspace a test` or `yarn workspaces foreach run test`. */
function ofManager(command: Command, tools: Toolbox): ScriptCall[] | undefined {
  const args = parseArguments(command.args, { valued: command.program === 'npm' ? NPM_OPTIONS : OPTIONS });
  const words = args.operands.map(({ text }) => text);
  const isAll = words[0] === 'workspaces';
  const named =
    words[0] === 'workspace' ? workspacesOf(tools).filter(({ manifest }) => manifest.name === words[1]) : undefined;
  const at = words.findIndex(
    (word, index) => !/^(workspaces?|foreach|run|run-script)$/.test(word) && !(named && index === 1),
  );
  const name = args.operands[at];
  if (!name) return undefined;
  // npm keeps the options before `--` for itself.
  const after = command.args.slice(command.args.indexOf(name) + 1);
  const dashes = after.findIndex(({ text }) => text === '--');
  const passed =
    dashes === -1 && command.program === 'npm'
      ? after.filter((it) => args.operands.includes(it))
      : after.slice(dashes + 1);
  const typed = passed.map(({ line, start, end }) => line.text.slice(start, end)).join(' ');
  const calls = withScript(
    named ?? packagesMeant(command, args, isAll, tools),
    name.text === 't' ? 'test' : name.text,
    typed,
  );
  return calls.length > 0 || hasOption(args, /^--if-present$/) ? calls : undefined;
}

/** `run-s lint build:*` or `concurrently npm:lint npm:test`. In their globs, `:` separates as `/` does in a path. */
function ofList({ args, pkg }: Command): ScriptCall[] {
  const names = scriptsOf(pkg).map(([name]) => name);
  const matching = (word: string): string[] =>
    names.filter((it) => globMatcher(word.replaceAll(':', '/'))(it.replaceAll(':', '/')));
  return parseArguments(args, { valued: OPTIONS })
    .operands.map(({ text }) => text.replace(/^(npm|yarn|pnpm)(:| (run )?)/, '').split(' '))
    .flatMap(([word = '', ...rest]) =>
      matching(word).flatMap((name) => withScript([pkg], name, rest.filter((it) => it !== '--').join(' '))),
    );
}

/** `turbo run build`, `lerna run test` or `nx run-many -t test`. */
function ofTaskRunner(command: Command, tools: Toolbox): ScriptCall[] | undefined {
  const args = parseArguments(command.args, { valued: valued('-t', OPTIONS.source) });
  const names = [...args.operands, ...valuesOf(args, /^(-t|--targets?)$/)].map(({ text }) => text);
  const calls = names
    .filter((it) => !/^run(-many)?$/.test(it))
    .flatMap((name) => withScript(packagesMeant(command, args, true, tools), name));
  return calls.length > 0 ? calls : undefined;
}

/** Undefined for a command that runs no package.json script. */
export function scriptCallsOf(command: Command, tools: Toolbox): ScriptCall[] | undefined {
  const { program, args } = command;
  if (/^(npm|yarn|pnpm|bun)$/.test(program)) return ofManager(command, tools);
  if (/^(turbo|lerna|nx|wsrun)$/.test(program)) return ofTaskRunner(command, tools);
  const namesOnlyScripts = program === 'concurrently' && args.every(({ text }) => /^(-|npm|yarn|pnpm)/.test(text));
  return /^(npm-run-all2?|run-[sp])$/.test(program) || namesOnlyScripts ? ofList(command) : undefined;
}
