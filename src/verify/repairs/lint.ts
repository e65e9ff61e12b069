// Remedies for lint and type errors that have no fix: an ESLint setting, or a comment that suppresses them on one line.
import { easedRule, withEslintSetting } from '../../integrations/tools/linters/eslint/repairs.js';
import type { Problem } from '../../model/checks.js';
import { groupBy } from '../../support/collections.js';
import type { Failure, Patch } from '../types.js';
import type { Workbench } from '../workbench.js';

/** A rule that trips in more places than these is eased in the settings. */
const MOST_LINES = 3;
const MOST_TYPE_ERRORS = 10;
const ESLINT_COMMENT = '// eslint-disable-next-line ';
/** Unlike the others, it goes at the end of the line itself. */
const JSHINT_COMMENT = '// jshint ignore:line';

/**
 * Rules and tsc codes for a missing name, export or module. The code would fail when it runs, so these are never
 * silenced.
 */
const REAL_FAULTS = /^('\w+' is not defined.*|no-undef|(import(-x)?\/)(named|default|namespace)|TS2304|TS2307|TS2552)$/;

const COMMENTS: Record<string, (rules: string[]) => string[]> = {
  ESLint: (rules) => [ESLINT_COMMENT + rules.join(', ')],
  standard: (rules) => [ESLINT_COMMENT + rules.join(', ')],
  Biome: (rules) =>
    rules.map((rule) => `// biome-ignore ${rule.replace(/^organizeImports$/, 'lint')}: as it was in CommonJS`),
  JSHint: () => [JSHINT_COMMENT],
  tsc: (rules) => [`// @ts-expect-error ${rules.join(', ')} since the move to ES modules`],
};

function withComments(text: string, problems: Problem[]): string {
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const lines = text.split(eol);
  for (const [line, own] of [...groupBy(problems, (it) => it.line ?? 1)].sort(([a], [b]) => b - a)) {
    const [margin = ''] = /^\s*/.exec(lines[line - 1] ?? '') ?? [];
    const comments = COMMENTS[own[0]?.tool ?? '']?.([...new Set(own.map(({ name }) => name))]) ?? [];
    // Only the comment right above a line counts, so an existing `eslint-disable-next-line` gets the rules added.
    const [above = '', [first = '']] = [lines[line - 2], comments];
    if (first === JSHINT_COMMENT) lines[line - 1] += ` ${first}`;
    else if (first.startsWith(ESLINT_COMMENT) && above.includes(ESLINT_COMMENT))
      lines[line - 2] = above.replace(ESLINT_COMMENT, `${first}, `);
    else lines.splice(line - 1, 0, ...comments.map((it) => margin + it));
  }
  return lines.join(eol);
}

function suppressions(problems: Problem[], bench: Workbench): Patch[] {
  return [...groupBy(problems, ({ file }) => file ?? '')].flatMap(([path, own]) => {
    const from = bench.textOf(path);
    return from === undefined ? [] : { path, from, to: withComments(from, own) };
  });
}

/** Each patch starts from the text that the one before has left, since several may edit one config. */
function eslintSettings(groups: Problem[][], bench: Workbench): Patch[] {
  const texts = new Map<string, string>();
  const textOf = (path: string): string => texts.get(path) ?? bench.textOf(path) ?? '';
  return groups.flatMap((problems) => {
    const files = [...new Set(problems.flatMap(({ file }) => file ?? []))];
    const [{ name, isFatal } = { name: '' }] = problems;
    const isOurOwn = files.every((it) => bench.changeOf(it) && !bench.changeOf(it)?.before);
    const setting = isFatal ? (isOurOwn ? 'ignore' : 'syntax') : { name, value: easedRule(name) };
    const patch = withEslintSetting(bench.current.after.tools, files, setting, textOf);
    if (patch) texts.set(patch.path, patch.to);
    return patch ?? [];
  });
}

export function lintRepairs({ problems }: Failure, bench: Workbench): Patch[] {
  const byRule = [
    ...groupBy(
      problems.filter(({ name, tool }) => tool in COMMENTS && !REAL_FAULTS.test(name)),
      ({ name }) => name,
    ).values(),
  ];
  // A newer ESLint has rules that the project never asked for.
  const isRaised = bench.current.choices.some(
    ({ upgrade }) => upgrade?.kind === 'raise' && upgrade.programs.includes('eslint'),
  );
  const isForSettings = (group: Problem[]): boolean =>
    group[0]?.tool === 'ESLint' &&
    (group.length > MOST_LINES ||
      group.some((it) => it.isFatal || !bench.changeOf(it.file ?? '') || (isRaised && !bench.isOnNewLine(it))) ||
      easedRule(group[0].name) !== 'off');
  const settings = eslintSettings(byRule.filter(isForSettings), bench);
  const isSuppressible = ({ line, isFatal, file = '', name }: Problem): boolean =>
    line !== undefined && !isFatal && bench.changeOf(file) !== undefined && !/^(format|unused directive)$/.test(name);
  const onLines = byRule
    .filter((group) => settings.length === 0 || !isForSettings(group))
    .flat()
    .filter(isSuppressible);
  const isTooMany = onLines.filter(({ tool }) => tool === 'tsc').length > MOST_TYPE_ERRORS;
  return [...settings, ...(isTooMany ? [] : suppressions(onLines, bench))];
}
