// Replaces ts-node, which runs ES modules only through Node's discouraged `--loader` flag, with tsx. Once tsx is
// installed, ts-node's integration switches the commands. tsx checks no types, so this adds `tsc --noEmit` for that.
import { variableOf } from '../integrations/commands/arguments.js';
import { insertFirst, removeWords } from '../integrations/commands/edits.js';
import { commandsIn } from '../integrations/members.js';
import { checksTypes } from '../integrations/typescript-runtime/type-checks.js';
import { variablesOf } from '../integrations/typescript-runtime/options.js';
import { runtimeOf } from '../integrations/typescript-runtime/runtime.js';
import type { Command, Toolbox } from '../integrations/types.js';
import { editIn } from '../formats/snippet.js';
import type { Package } from '../model/package.js';
import { hasRole, isStarted } from '../model/queries.js';
import { inFolder, isUnder, relativePath } from '../support/paths.js';
import { declaringPackageOf, isOursToChange, identityOf } from './manifest.js';
import type { Editing, UpgradeContext, Upgrade, UpgradeKind } from './types.js';
import { broughtByTsNode, isUsed } from './usage.js';

const OLD_TOOLS = ['ts-node-dev', 'ts-node'];
/** A new tsconfig for the files that ts-node checked as it loaded them, and that the project's own does not include. */
const WIDER_CONFIG = 'tsconfig.check.json';

/** A command whose types were checked, and the command that checks them from now on. */
interface TypeCheck {
  of: Command;
  text: string;
}

/** The top-level folders and files with TypeScript tests or scripts that tsconfig.json does not include. */
function unlistedIn({ plan, tools }: UpgradeContext, pkg: Package): string[] {
  const config = tools.tsconfigs.all.find(({ path }) => path === inFolder(pkg.folder, 'tsconfig.json'));
  const files = [...plan.modules.values()].filter(
    (it) => it.pkg === pkg && it.typed && (hasRole(it, 'test') || isStarted(it)) && config?.lists(it.path) === false,
  );
  return [...new Set(files.map(({ newPath }) => relativePath(pkg.folder, newPath).replace(/\/.*/, '')))];
}

function typeCheckOf(command: Command, tools: Toolbox, isWider: boolean): TypeCheck[] {
  // The same script, or its `pre` script, runs tsc already.
  const isBeside = ({ by, program }: Command): boolean =>
    program === 'tsc' && by.file === command.by.file && [command.by.scope, `pre${command.by.scope}`].includes(by.scope);
  if (!checksTypes(command, tools) || (!isWider && tools.commands.some(isBeside))) return [];
  const project =
    variableOf(command, 'TS_NODE_PROJECT')?.text ??
    variablesOf(command, tools).find(([name]) => name === 'TS_NODE_PROJECT')?.[1];
  const config = project ?? (isWider ? WIDER_CONFIG : undefined);
  return [{ of: command, text: config === undefined ? 'tsc --noEmit' : `tsc --noEmit -p ${config}` }];
}

const usesTsx = ({ program, args, variables }: Command): boolean =>
  /^(tsx|(ts-)?mocha)$/.test(program) ||
  [...args, ...variables.map(({ value }) => value)].some(({ text }) => /\btsx$/.test(text));

function addTypeChecks({ tools, edit, report }: Editing, checks: TypeCheck[]): void {
  const scopes = new Map(checks.map((it) => [`${it.of.by.file} ${it.of.by.scope}`, it]));
  for (const { of, text } of scopes.values()) {
    const command = tools.commands.find(
      (it) => it.by.file === of.by.file && it.by.scope === of.by.scope && usesTsx(it),
    );
    if (command && command.shell !== 'none') edit(insertFirst(command, `${text} &&`));
    else if (command) report({ code: 'rule-eased', file: of.by.file, details: ['tsx', 'type check', 'off'] });
  }
}

/** `TS_NODE_PROJECT` becomes `TSX_TSCONFIG_PATH`, and ts-node's other variables are removed. */
function dropVariables({ tools, edit }: Editing, folder: string): void {
  for (const command of tools.commands.filter((it) => it.pkg.folder === folder && usesTsx(it)))
    for (const { name, word } of command.variables.filter((it) => it.name.startsWith('TS_NODE_')))
      edit(
        name === 'TS_NODE_PROJECT'
          ? editIn(word.line, { start: word.start, end: word.start + name.length }, 'TSX_TSCONFIG_PATH')
          : removeWords(word, word),
      );
}

function writeWiderConfig({ tools, draft }: Editing, { folder }: Package, unlisted: string[]): void {
  const base = tools.settingsOf(inFolder(folder, 'tsconfig.json'));
  const settings = {
    extends: './tsconfig.json',
    compilerOptions: { rootDir: '.', noEmit: true },
    include: [...new Set([...(base?.get('include')?.texts ?? (base?.get('files') ? [] : ['**/*'])), ...unlisted])],
    ...(base?.get('exclude') && { exclude: ['node_modules'] }),
  };
  draft.write(inFolder(folder, WIDER_CONFIG), `${JSON.stringify(settings, null, 2)}\n`);
}

/** Removes the `ts-node` key from the tsconfigs, unless something else still uses ts-node. */
function dropSettings({ tools, set }: Editing, folder: string): void {
  const configs = tools.tsconfigs.all.map(({ path }) => path).filter((it) => isUnder(folder, it));
  if (isUsed(tools, tools.packages.around(folder), 'ts-node', { leaving: OLD_TOOLS, except: configs })) return;
  for (const path of configs) if (tools.settingsOf(path)?.get('ts-node')) set(path, ['ts-node'], undefined);
}

function offerIn(user: Package, context: UpgradeContext): Upgrade[] {
  const { tools, plan, changes } = context;
  const pkg = declaringPackageOf(tools, user, tools.installed.isDeclared('ts-node', user) ? 'ts-node' : 'ts-node-dev');
  const hasMetadata = [...plan.modules.values()].some(
    (it) => isUnder(pkg.folder, it.path) && it.config?.options.emitDecoratorMetadata,
  );
  const getsLoader = changes.some(
    ({ path, before, after }) =>
      isUnder(user.folder, path) &&
      /ts-node(\/esm|\.loader)/.test(after.toString()) &&
      !before?.includes('ts-node/esm'),
  );
  if (hasMetadata || !getsLoader || !runtimeOf(context, user) || !OLD_TOOLS.some((name) => isOursToChange(pkg, name)))
    return [];
  const unlisted = unlistedIn(context, user);
  const checks = tools.files.has(inFolder(user.folder, 'tsconfig.json'))
    ? commandsIn(tools, user).flatMap((it) => typeCheckOf(it, tools, unlisted.length > 0))
    : [];
  return [
    {
      ...identityOf(
        user,
        'tsx',
        `tsx runs the TypeScript in place of ts-node${checks.length > 0 ? ', and tsc checks the types' : ''}`,
      ),
      folder: pkg.folder,
      kind: 'swap',
      adds: { tsx: '^4.20.0', ...broughtByTsNode(tools, pkg) },
      removes: OLD_TOOLS,
      programs: ['tsx', 'tsc', 'node', 'mocha', 'ava', 'nodemon'],
      checks: [...new Set(checks.map(({ text }) => text))].map((command) => ({ command, folder: user.folder })),
      finish(editing) {
        addTypeChecks(editing, checks);
        dropVariables(editing, user.folder);
        if (checks.some(({ text }) => text.endsWith(WIDER_CONFIG))) writeWiderConfig(editing, user, unlisted);
        dropSettings(editing, pkg.folder);
      },
    },
  ];
}

export const tsx: UpgradeKind = {
  stage: 'follows',
  offer: (context) => [...context.plan.packages.keys()].flatMap((pkg) => offerIn(pkg, context)),
};
