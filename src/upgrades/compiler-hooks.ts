// @babel/register, babel-node and the register hooks of swc, esbuild and Sucrase compile only what `require` loads.
// They are removed where Node can run the syntax itself, and are otherwise replaced by a loader such as tsx.
import { parseSource } from '../analyze/syntax/parse.js';
import { endOf, startOf } from '../analyze/syntax/nodes.js';
import { nodeOptionsOf, parseArguments } from '../integrations/commands/arguments.js';
import { addNodeOption, insertAfter, removeOption, replaceWords } from '../integrations/commands/edits.js';
import { commandsIn } from '../integrations/members.js';
import { babelSettingsOf, runsWithoutBabel, settingsThatKeepModules } from '../integrations/settings/babel.js';
import type { Command, Toolbox } from '../integrations/types.js';
import type { Package } from '../model/package.js';
import { pathsUnder } from '../support/collections.js';
import { inFolder, isUnder } from '../support/paths.js';
import { isOursToChange, identityOf } from './manifest.js';
import { isUsed } from './usage.js';
import type { Editing, Upgrade, UpgradeKind } from './types.js';

const BABEL = ['@babel/register', '@babel/node'];
const OTHERS = ['esbuild-register', '@swc-node/register', 'sucrase'];
const HOOK = /^(@babel\/register|esbuild-register|(@swc-node|sucrase)\/register)(\/|$)/;
const HOOK_STATEMENT = /^(require\((['"])@babel\/register\2\)(\([^]*\))?|import (['"])@babel\/register\4);?$/;
/** Babel plugins that only turn imports into `require`. */
const TO_COMMONJS = /(transform-modules-commonjs|dynamic-import-node)$/;
const BABEL_NODE_OPTION = /^(-[xo]|--(extensions|presets|plugins|only|ignore|config-file|root-mode))$/;

/** What runs the sources from now on. */
interface Successor {
  /** Its name in the report. */
  words: string;
  adds: Record<string, string>;
  /** Node's option and its value, unless Node needs none. */
  option?: [name: 'import' | 'loader', value: string];
}

const TSX: Successor = { words: 'tsx', adds: { tsx: '^4.20.0' }, option: ['import', 'tsx'] };

function successorIn(tools: Toolbox, pkg: Package): Successor {
  if (!BABEL.some((name) => isOursToChange(pkg, name))) {
    // tsx compiles with esbuild, which cannot emit decorator metadata.
    const hasMetadata = tools.tsconfigs.all.some(
      ({ path, options }) => isUnder(pkg.folder, path) && options.emitDecoratorMetadata,
    );
    return hasMetadata
      ? {
          words: "swc's loader",
          adds: { '@swc-node/register': '^1.10.9' },
          option: ['import', '@swc-node/register/esm-register'],
        }
      : TSX;
  }
  const settings = babelSettingsOf(tools, pkg);
  // Whether Node can run the sources without Babel, leaving aside the plugins and presets that match.
  const onlyLowersBesides = (pattern: RegExp): boolean =>
    !settings ||
    runsWithoutBabel({ ...settings, names: settings.names.filter((it) => !TO_COMMONJS.test(it) && !pattern.test(it)) });
  if (onlyLowersBesides(TO_COMMONJS)) return { words: 'Node itself', adds: {} };
  return onlyLowersBesides(/^@babel\/(preset-)?typescript$/)
    ? TSX
    : { words: "Babel's loader", adds: { '@node-loader/babel': '^2.1.0' }, option: ['loader', '@node-loader/babel'] };
}

/**
 * Removes `require('@babel/register')` from the code. Returns the files that had it, each with whether it is now empty.
 */
function removeStatements({ tools: { files }, draft }: Editing, pkg: Package): Map<string, boolean> {
  const found = pathsUnder(files.paths, pkg.folder).flatMap((path): [string, boolean][] => {
    const text = files.isSource(path) ? files.textOf(path) : '';
    const parsed = text.includes('@babel/register') ? parseSource(path, text) : undefined;
    const body = parsed && 'ast' in parsed ? parsed.ast.program.body : [];
    const hook = body.find((it) => HOOK_STATEMENT.test(text.slice(startOf(it), endOf(it))));
    if (hook) draft.write(path, text.slice(0, startOf(hook)) + text.slice(endOf(hook)).trimStart());
    return hook ? [[path, body.length === 1]] : [];
  });
  return new Map(found);
}

/** `mocha -r @babel/register` and `babel-node app.js` lose the hook, and get the loader's `flag` if there is one. */
function editCommand(command: Command, { tools, edit }: Editing, hooks: Hooks, flag: string | undefined): void {
  const { program, programWord, args, bases } = command;
  const requires = [args, nodeOptionsOf(command)]
    .flatMap((words) => parseArguments(words, { valued: /^(-r|--require)$/ }).options)
    .filter(({ name }) => /^(-r|--require)$/.test(name));
  const gone = requires.filter(({ value }) => hooks.isOnlyHook(bases[0], value?.text ?? ''));
  edit(...gone.map(removeOption));
  if (program === 'babel-node') {
    edit(replaceWords(programWord, programWord, flag ? `node ${flag}` : 'node'));
    return edit(
      ...parseArguments(args, { valued: BABEL_NODE_OPTION, endsAtOperand: true })
        .options.filter(({ name }) => BABEL_NODE_OPTION.test(name))
        .map(removeOption),
    );
  }
  const hadHook = gone.length > 0 || args.some(({ text }) => hooks.setsUp(bases[0], text));
  if (flag && hadHook && !/^(nyc|c8)$/.test(program))
    edit(/^(node|nodemon|mocha)$/.test(program) ? insertAfter(programWord, flag) : addNodeOption(command, flag, tools));
}

interface Hooks {
  /** Whether an argument names a hook, or a file that did nothing but register one. */
  isOnlyHook(base: string, name: string): boolean;
  /** Whether it names a file that registered a hook, and may do more. */
  setsUp(base: string, name: string): boolean;
}

/** Replaces the hook in the `require` lists of Mocha, AVA and nyc. */
function editSettings({ tools, set }: Editing, pkg: Package, hooks: Hooks, option: Successor['option']): void {
  const files = tools
    .filesNamed(/^(\.mocharc\.\w+|\.nycrc(\.json)?|ava\.config\.\w+)$/)
    .filter((it) => tools.packages.of(it) === pkg);
  const places = [
    ...files.map((file) => ({ file, keys: [] as string[] })),
    ...['mocha', 'ava', 'nyc'].map((key) => ({ file: pkg.path, keys: [key] })),
  ];
  for (const { file, keys } of places) {
    const settings = tools.settingsOf(file)?.get(...keys);
    const names = settings?.get('require')?.texts ?? [];
    const kept = names.filter((name) => !hooks.isOnlyHook(pkg.folder, name));
    const tool = /mocha|ava/.exec(keys[0] ?? file.slice(pkg.folder.length))?.[0];
    if (option && tool && names.some((name) => !kept.includes(name) || hooks.setsUp(pkg.folder, name)))
      set(
        file,
        [...keys, tool === 'ava' ? 'nodeArguments' : option[0]],
        tool === 'ava' ? [`--${option.join('=')}`] : option[1],
        { after: ['require'] },
      );
    if (kept.length < names.length) set(file, [...keys, 'require'], kept.length > 0 ? kept : undefined);
  }
}

/**
 * Stops Babel from compiling to CommonJS. Unlike a bundler, @node-loader/babel does not tell preset-env to keep
 * imports.
 */
function keepModules({ tools, set }: Editing, pkg: Package): void {
  const babel = babelSettingsOf(tools, pkg);
  if (!babel) return;
  for (const [keys, value] of settingsThatKeepModules(babel, tools.installed.isDeclared('jest', pkg)))
    set(babel.file, [...babel.keys, ...keys], value);
}

function replaceHooks(editing: Editing, folder: string, { option }: Successor): void {
  const { tools, project, draft } = editing;
  const pkg = tools.packages.around(folder);
  const setters = removeStatements(editing, pkg);
  const setterAt = (base: string, name: string): boolean | undefined =>
    setters.get(project.resolver.sourceAt(inFolder(base, name)) ?? '');
  const hooks: Hooks = {
    isOnlyHook: (base, name) => HOOK.test(name) || setterAt(base, name) === true,
    setsUp: (base, name) => setterAt(base, name) !== undefined,
  };
  for (const command of commandsIn(tools, pkg)) editCommand(command, editing, hooks, option && `--${option.join('=')}`);
  editSettings(editing, pkg, hooks, option);
  if (option?.[0] === 'loader') keepModules(editing, pkg);
  const { modules } = editing.survey().graph;
  for (const [path, isEmpty] of setters) if (isEmpty && modules.get(path)?.importers.length === 0) draft.remove(path);
  for (const file of tools.filesNamed(/^\.mocharc\.json$/))
    if (/^\{\s*\}\s*$/.test(draft.textOf(file)) && draft.textOf(file) !== tools.files.textOf(file)) draft.remove(file);
}

function offerIn(tools: Toolbox, pkg: Package): Upgrade[] {
  const old = [...BABEL, ...OTHERS].filter((name) => isOursToChange(pkg, name) && isUsed(tools, pkg, name));
  if (old.length === 0) return [];
  const successor = successorIn(tools, pkg);
  return [
    {
      ...identityOf(
        pkg,
        'compiler hook',
        `${successor.words} runs the sources in place of ${old.join(' and ')}, which sees no ES module`,
      ),
      kind: 'helper',
      adds: Object.fromEntries(
        Object.entries(successor.adds).filter(([name]) => !tools.installed.isDeclared(name, pkg) || old.includes(name)),
      ),
      removes: old,
      isNeeded: true,
      programs: ['node', 'mocha', 'ava', 'tape'],
      prepare: (editing) => replaceHooks(editing, pkg.folder, successor),
    },
  ];
}

export const compilerHooks: UpgradeKind = {
  stage: 'frees',
  offer: ({ tools }) => tools.packages.all.flatMap((pkg) => offerIn(tools, pkg)),
  remedy: ({ codes }, tools) =>
    codes.has('needs-require-hook') && tools.packages.all.some((pkg) => offerIn(tools, pkg).length > 0)
      ? 'removes the hook, or replaces it with a loader'
      : undefined,
};
