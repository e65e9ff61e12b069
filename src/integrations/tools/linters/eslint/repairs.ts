// Under `--verify`: edits ESLint's config in answer to the problems that ESLint has really reported.
import { APPEND, editSettings } from '../../../../formats/settings/index.js';
import type { Finding } from '../../../../model/diagnostics/catalog.js';
import { folderOf, relativePath } from '../../../../support/paths.js';
import type { Toolbox } from '../../../types.js';
import { lintingOf } from '../../../settings/eslint.js';
import { appendToCall } from '../../../../formats/settings/script-edit.js';

/** Past this many files, a setting is for all files with their extension. */
const MOST_NAMED = 5;

/** The new setting for a rule that fails. Rules about extensions go on checking with other options; the rest go off. */
export function easedRule(name: string): unknown {
  if (/^import(-x)?\/extensions$/.test(name)) return ['error', 'ignorePackages'];
  return /^(n|node)\/file-extension-in-import$/.test(name) ? ['error', 'always'] : 'off';
}

const LATEST_MODULE = { sourceType: 'module', ecmaVersion: 'latest' };

type Setting = { name: string; value: unknown } | 'syntax' | 'ignore';

function entriesFor(setting: Setting, files: string[], isFlat: boolean): unknown[] {
  if (setting === 'ignore') return isFlat ? [{ ignores: files }] : files;
  if (setting !== 'syntax') return [{ files, rules: { [setting.name]: setting.value } }];
  const parser = { parserOptions: LATEST_MODULE };
  return [{ files, ...(isFlat ? { languageOptions: { ...LATEST_MODULE, ...parser } } : parser) }];
}

/**
 * ESLint's config with one more entry at its end, for some files. The entry sets a rule, allows the newest syntax, or
 * ignores the files. Undefined if the config cannot be edited.
 */
export function withEslintSetting(
  tools: Toolbox,
  files: string[],
  setting: Setting,
  textOf: (path: string) => string,
): { path: string; from: string; to: string; findings: Finding[] } | undefined {
  const linting = lintingOf(tools, files[0] ?? '');
  if (!linting) return undefined;
  const {
    home: { file, keys },
    form,
  } = files.every((it) => lintingOf(tools, it)?.nearest === linting.nearest) ? linting.nearest : linting.outermost;
  const rule = typeof setting === 'string' ? undefined : setting;
  const isFew = setting === 'ignore' || (files.length <= MOST_NAMED && rule?.value === 'off');
  const patterns = [
    ...new Set(files.map((it) => (isFew ? relativePath(folderOf(file), it) : it.replace(/.*\./, '**/*.')))),
  ].sort();
  const from = textOf(file);
  const list = form === 'flat' ? [APPEND] : [...keys, setting === 'ignore' ? 'ignorePatterns' : 'overrides', APPEND];
  const to = entriesFor(setting, patterns, form === 'flat').reduce<string | undefined>(
    (text, it) =>
      text && (editSettings(file, text, list, it) ?? (form === 'flat' ? appendToCall(file, text, it) : undefined)),
    from,
  );
  const findings: Finding[] = rule
    ? [{ code: 'rule-eased', file, details: ['ESLint', rule.name, JSON.stringify(rule.value)] }]
    : [];
  return to === undefined ? undefined : { path: file, from, to, findings };
}
