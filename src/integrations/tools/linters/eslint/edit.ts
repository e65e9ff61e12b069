// Edits ESLint's configs so that the new ES modules parse and pass, and what stays CommonJS is linted as before.
import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { APPEND, Setting } from '../../../../formats/settings/index.js';
import { editTo } from '../../../../formats/snippet.js';
import { appendToCall } from '../../../../formats/settings/script-edit.js';
import type { Package } from '../../../../model/package.js';
import type { Module } from '../../../../model/plan.js';
import { groupBy, memoize } from '../../../../support/collections.js';
import { COMMONJS_NAMES } from '../../../../support/identifiers.js';
import { folderOf, foldersAbove, inFolder, isUnder, formatLetterOf, relativePath } from '../../../../support/paths.js';
import type { KeyPath } from '../../../../text/json.js';
import { reportSetting } from '../../../linters.js';
import { writeOwnCode } from '../../../own-code.js';
import type { FilesContext, TextContext } from '../../../types.js';
import { type Linting, lintingOf } from '../../../settings/eslint.js';
import { saysMoreThanSyntax, type Home, type LintConfig } from '../../../settings/eslint-layers.js';
import { PARSER_CODE, PARSER_FILE } from './parser.js';
import { satisfyTypeScriptRules } from './suppressions.js';
import { type File, filesOf } from './files.js';
import { reportFixes } from './fixes.js';
import { RULE_ADJUSTMENTS, PAIRED_RULE_STEMS } from './rules.js';
import { SyntaxUsed, syntaxOf } from '../../../syntax-used.js';

/** The year of the standard that each piece of new syntax came with, and the first ESLint to parse it. */
const SYNTAX: [isUsed: (syntax: SyntaxUsed) => boolean, year: number, eslint: string][] = [
  [(it) => it.hasImportAttributes, 2025, '>=9.14'],
  [(it) => it.stringExports.length > 0, 2022, '>=8.7'],
  [(it) => it.hasTopLevelAwait, 2022, '>=8'],
  [(it) => it.hasImportMeta(), 2020, '>=7.2'],
  [(it) => it.hasImportCall, 2020, '>=6.2'],
];

const COMMONJS_GLOBALS = Object.fromEntries([...COMMONJS_NAMES].map((name) => [name, 'writable']));

/** Writes one setting at a place in the project's config. */
type Put = (home: Home, keys: KeyPath, value: unknown) => void;

const keyOf = ({ file, keys }: Home): string => [file, ...keys].join('\0');

/** Groups items by the place in the config that has to be edited for them. */
function byHome<Item>(items: Item[], homeOf: (item: Item) => Home | undefined): [Home, Item[]][] {
  const pairs = items.flatMap((item) => [homeOf(item) ?? []].flat().map((home) => ({ home, item })));
  return [...groupBy(pairs, ({ home }) => keyOf(home)).values()].flatMap((group) =>
    group.slice(0, 1).map(({ home }): [Home, Item[]] => [home, group.map(({ item }) => item)]),
  );
}

/** An earlier run may have added the same entry. */
const holds = (list: Setting | undefined, entry: object): boolean =>
  list?.items.some(({ value }) => isDeepStrictEqual(value, entry)) === true;

function adjustRules(files: File[], context: FilesContext, put: Put): void {
  const ease: Put = (home, keys, value) => {
    put(home, keys, value);
    context.report({
      code: 'rule-eased',
      file: home.file,
      details: ['ESLint', String(keys.at(-1)), JSON.stringify(value)],
    });
  };
  for (const [known, adjust] of Object.entries(RULE_ADJUSTMENTS))
    // eslint-plugin-import-x has the same rules under its own prefix.
    for (const name of new Set([known, known.replace(/^import\//, 'import-x/')]))
      for (const [home, group] of byHome(files, ({ linting }) => linting.rule(name)?.home)) {
        const value = adjust(group, group[0]?.linting.rule(name)?.value ?? [], context);
        if (value !== undefined) ease(home, ['rules', name], value);
      }
  copyRequireRuleToImportRule(files, ease);
}

/**
 * What the project allows a `require`, it allows the import that takes its place: the setting of
 * `n/no-unpublished-require` is copied to `n/no-unpublished-import`.
 */
function copyRequireRuleToImportRule(files: File[], put: Put): void {
  for (const stem of PAIRED_RULE_STEMS) {
    const [requireRule, importRule] = [`${stem}require`, `${stem}import`];
    for (const { linting, text } of files.filter((it) => it.linting.rule(importRule))) {
      const { value, home } = linting.find(['rules', requireRule]);
      // The file names the old rule, as in an `eslint-disable` comment, and that does not cover the new one.
      if (text.includes(requireRule)) put(linting.rule(importRule)?.home ?? home, ['rules', importRule], 'off');
      else if (value?.file === home.file && !linting.find(['rules', importRule]).value?.get(1))
        put(home, ['rules', importRule], value.value);
    }
  }
}

/** The syntax in some files, as the year that it needs and whether the installed ESLint can parse it. */
function needsOf(files: File[], { tools }: FilesContext, pkg: Package): { year: number; isParsed: boolean } {
  const used = SYNTAX.filter(([isUsed]) => files.some(({ module, text }) => isUsed(syntaxOf(module, text))));
  const known = used.filter(([, , range]) => tools.installed.satisfies('eslint', range, pkg));
  return { year: Math.max(2015, ...known.map(([, year]) => year)), isParsed: known.length === used.length };
}

/** Sets an eslintrc's `sourceType` and `ecmaVersion`, and adds esmshift's parser if ESLint is too old for the code. */
function setLanguage(files: File[], context: FilesContext, put: Put): void {
  const isScript = ({ linting, module }: File): boolean =>
    linting.option('sourceType').value?.text !== 'module' && !(module.typed && linting.hasOwnParser);
  for (const [home] of byHome(files.filter(isScript), ({ linting }) => linting.option('sourceType').home))
    put(home, ['parserOptions', 'sourceType'], 'module');
  const plain = files.filter(({ linting, module }) => !linting.hasOwnParser && !module.typed);
  for (const [home, group] of byHome(plain, ({ linting }) => linting.option('ecmaVersion').home)) {
    const { year } = needsOf(group, context, context.project.packages.of(home.file));
    if (group.some(({ linting }) => linting.ecmaVersion < year)) put(home, ['parserOptions', 'ecmaVersion'], year);
  }
  for (const [home, group] of byHome(plain, ({ linting }) => linting.outermost.home)) {
    const pkg = context.project.packages.of(home.file);
    if (needsOf(group, context, pkg).isParsed) continue;
    const path = inFolder(folderOf(home.file), PARSER_FILE);
    writeOwnCode(context, path, PARSER_CODE);
    put(home, ['parser'], `./${PARSER_FILE}`);
    context.report({
      code: 'lint-parser-added',
      file: home.file,
      details: [context.tools.installed.versionOf('eslint', pkg) ?? '', path],
    });
  }
}

/** The folders with a new ES module somewhere inside that keeps a plain extension such as `.js`. */
const foldersHolding = memoize(
  (files: File[]) =>
    new Set(files.flatMap(({ module }) => (formatLetterOf(module.newPath) === '' ? foldersAbove(module.path) : []))),
);

/** The fewest patterns for the files that are still scripts: `*.cjs`, whole folders, and single names. */
function patternsFor(scripts: Module[], modules: File[], folder: string): string[] {
  const taken = foldersHolding(modules);
  const patterns = scripts.map(({ newPath }) => {
    if (formatLetterOf(newPath) === 'c') return '*.cjs';
    const free = foldersAbove(newPath).findLast((it) => !taken.has(it) && isUnder(folder, it));
    return free === undefined ? `./${relativePath(folder, newPath)}` : inFolder(relativePath(folder, free), '**/*.js');
  });
  return [...new Set(patterns)];
}

/** Adds an override to an eslintrc, so that CommonJS files and classic scripts are still parsed as they were. */
function keepScripts(files: File[], { plan, tools }: FilesContext, put: Put, changed: Set<string>): void {
  const scripts = [...plan.modules.values()].flatMap((module) => {
    const linting =
      module.format === 'commonjs' && !module.typed && !module.facts.traits.esm
        ? lintingOf(tools, module.path)
        : undefined;
    if (linting?.outermost.form !== 'eslintrc') return [];
    // Under `"type": "module"`, `plugin:n/recommended` takes `require` and `module` away from every `.js` file.
    const losesGlobals = files.length > 0 && formatLetterOf(module.newPath) === '' && linting.followsType;
    return losesGlobals || linting.configs.some(({ home }) => changed.has(home.file))
      ? { module, linting, losesGlobals }
      : [];
  });
  for (const [home, group] of byHome(scripts, ({ linting }) => linting.nearest.home)) {
    const isOff = (name: string): boolean => changed.has(name) && group.some(({ linting }) => linting.rule(name));
    const wasModule = group.every(({ linting }) => linting.option('sourceType').value?.text === 'module');
    const losesGlobals = group.some((it) => it.losesGlobals);
    const override = {
      ...((!wasModule || losesGlobals) && { parserOptions: { sourceType: 'script' } }),
      ...(losesGlobals && { globals: COMMONJS_GLOBALS }),
      ...(isOff('import/extensions') && { rules: { 'import/extensions': 'off' } }),
    };
    const patterns = patternsFor(
      group.map(({ module }) => module),
      files,
      folderOf(home.file),
    );
    const entry = { files: patterns, ...override };
    if (Object.keys(override).length > 0 && !holds(tools.settingsOf(home.file)?.get(...home.keys, 'overrides'), entry))
      put(home, ['overrides', APPEND], entry);
  }
}

function editEslintrc(files: File[], context: FilesContext): void {
  const changed = new Set<string>();
  const put: Put = ({ file, keys }, more, value) => {
    changed.add(file).add(String(more.at(-1)));
    const inherited = context.tools.settingsOf(file)?.get(...keys, ...more.slice(0, 1));
    // In `{ ...base }`, a new `rules` key would hide all of `base.rules`, so those are copied in first.
    if (more.length > 1 && inherited && inherited.file !== file && !changed.has(`${file} ${more[0]}`))
      context.set(file, [...keys, ...more.slice(0, 1)], inherited.value);
    changed.add(`${file} ${more[0]}`);
    if (!context.set(file, [...keys, ...more], value)) reportSetting(context, 'ESLint', file, more, value);
  };
  setLanguage(files, context, put);
  adjustRules(files, context, put);
  keepScripts(files, context, put, changed);
}

/** A flat config gets new entries at its end, which override the earlier ones. */
function editFlat({ home: { file }, isOpen, pkg, folder }: LintConfig, files: File[], context: FilesContext): void {
  const entry: { languageOptions?: object; rules?: Record<string, unknown> } = {};
  adjustRules(files, context, (_, [, name], value) => (entry.rules = { ...entry.rules, [String(name)]: value }));
  const plain = files.filter(({ module }) => !module.typed);
  const { year } = needsOf(plain, context, pkg);
  const isOld = plain.some(
    ({ linting }) => linting.ecmaVersion < year && linting.option('ecmaVersion').value?.file !== file,
  );
  const isScript =
    /flat\/(recommended-script|mixed-esm-and-cjs)/.test(context.draft.textOf(file)) ||
    plain.some(({ linting }) => isForeignScript(linting, file));
  if (isScript || isOld || (isOpen && year > 2020))
    entry.languageOptions = {
      sourceType: 'module',
      ecmaVersion: 'latest',
      ...(isOpen && { parserOptions: { ecmaVersion: 'latest' } }),
    };
  const endings = [...new Set(files.map(({ module }) => `**/*${posix.extname(module.newPath)}`))].sort();
  const scripts = [...context.plan.modules.values()].filter((it) => isKeptScript(it, file, context));
  const entries = [
    ...(Object.keys(entry).length > 0 ? [{ files: endings, ...entry }] : []),
    ...(scripts.length > 0
      ? [
          {
            files: patternsFor(scripts, files, folder).map((it) =>
              it.replace(/^\*\.cjs/, '**/$&').replace(/^\.\//, ''),
            ),
            languageOptions: { sourceType: 'commonjs' },
          },
        ]
      : []),
  ];
  const present = context.tools.settingsOf(file);
  for (const it of entries)
    if (!holds(present, it) && !context.set(file, [APPEND], it) && !appendToNeostandard(file, it, context))
      reportSetting(context, 'ESLint', file, [], it);
}

/** `export default neostandard({ … })` has no list to edit, but that call is known to return one. */
function appendToNeostandard(file: string, entry: object, { draft }: FilesContext): boolean {
  const text = draft.textOf(file);
  const edited = /^export default neostandard\(/m.test(text) ? appendToCall(file, text, entry) : undefined;
  if (edited !== undefined) draft.write(file, edited);
  return edited !== undefined;
}

/** Whether `sourceType` is not `module`, and is imported or computed, so that `editSourceTypes` cannot change it. */
const isForeignScript = (linting: Linting, file: string): boolean => {
  const { value } = linting.option('sourceType');
  return value !== undefined && value.text !== 'module' && (value.file !== file || !value.snippet);
};

/**
 * Whether a file that stays CommonJS needs an entry with `sourceType: 'commonjs'`, now that its old one says `module`.
 * A `.cjs` file that the old entry no longer matches needs none: that is ESLint's default for it.
 */
function isKeptScript({ format, typed, facts, path, newPath }: Module, file: string, { tools }: FilesContext): boolean {
  const before = format === 'commonjs' && !typed && !facts.traits.esm ? lintingOf(tools, path) : undefined;
  if (before?.outermost.home.file !== file) return false;
  const isScriptIn = (linting: Linting | undefined): boolean =>
    (linting?.option('sourceType').value?.text ?? 'module') !== 'module';
  const isFollowed = before.layers.some(
    ({ settings }) => settings.get('languageOptions', 'sourceType') && saysMoreThanSyntax(settings),
  );
  return isScriptIn(isFollowed ? before : lintingOf(tools, newPath));
}

/**
 * Changes `sourceType: 'commonjs'` or `'script'` to `'module'` in a flat config, where it applies to converted files.
 */
export function editSourceTypes(context: TextContext): void {
  for (const { linting } of filesOf(context, () => '').filter((it) => it.linting.outermost.form === 'flat')) {
    const { value } = linting.option('sourceType');
    if (value?.snippet && value.file === linting.outermost.home.file && value.text !== 'module')
      context.edit(editTo(value.snippet, 'module'));
  }
}

export function editConfigs(context: FilesContext): void {
  const files = filesOf(context, (path) => context.draft.textOf(path));
  for (const file of files) if (file.module.typed) satisfyTypeScriptRules(file, context);
  editEslintrc(
    files.filter(({ linting }) => linting.outermost.form === 'eslintrc'),
    context,
  );
  for (const [config, group] of groupBy(files, ({ linting }) => linting.outermost))
    if (config.form === 'flat') {
      raiseVersions(config, group, context);
      editFlat(config, group, context);
    }
  reportFixes(
    files.filter(({ module }) => !module.forwarded),
    context,
  );
}

/** Raises `ecmaVersion: 2018` and the like in a flat config's own entries to what the new code needs. */
function raiseVersions({ home: { file }, pkg }: LintConfig, files: File[], context: FilesContext): void {
  const { year } = needsOf(
    files.filter(({ module }) => !module.typed),
    context,
    pkg,
  );
  const raise = (whole: string, key: string, old: string): string =>
    (Number(old) < 2015 ? Number(old) + 2009 : Number(old)) < year ? key + year : whole;
  if (files.some(({ linting, module }) => !module.typed && linting.ecmaVersion < year))
    context.draft.write(file, context.draft.textOf(file).replace(/(\becmaVersion['"]?: *)(\d+)/g, raise));
}
