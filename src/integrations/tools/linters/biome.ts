import type { Setting } from '../../../formats/settings/setting.js';
import { folderOf, isUnder } from '../../../support/paths.js';
import { suppressNewCasts } from '../../casts.js';
import { pathOnlyCommand } from '../../commands/programs.js';
import { layOut } from '../../line-wrapping.js';
import { isReordered, reportFix } from '../../linters.js';
import { becomesNative } from '../../members.js';
import type { FilesContext, Integration, ReadContext, Toolbox } from '../../types.js';

const configsOf = (tools: Toolbox): string[] => tools.filesNamed(/^biome\.jsonc?$/);

const isOff = (settings: Setting | undefined, ...keys: string[]): boolean =>
  [false, 'off'].includes(settings?.get(...keys)?.scalar as string | boolean);

/** Biome sorts imports unless that is turned off: under `organizeImports` in Biome 1, and under `assist` in Biome 2. */
const sortsImports = (settings: Setting | undefined): boolean =>
  !isOff(settings, 'organizeImports', 'enabled') &&
  !isOff(settings, 'assist', 'enabled') &&
  !isOff(settings, 'assist', 'actions', 'source', 'organizeImports');

const RULES = ['linter', 'rules'];

/** Whether `noExplicitAny` is on. Biome recommends it, so it is on unless something turns it off. */
function bansAny(settings: Setting | undefined): boolean {
  const rule = settings?.get(...RULES, 'suspicious', 'noExplicitAny');
  if (isOff(settings, 'linter', 'enabled') || isOff(rule) || isOff(rule, 'level')) return false;
  const isUnasked = [[], ['suspicious']].some((group) => isOff(settings, ...RULES, ...group, 'recommended'));
  return rule !== undefined || !(isUnasked || isOff(settings, ...RULES, 'suspicious'));
}

function suppressCasts({ plan, project, draft }: FilesContext, folder: string): void {
  for (const { path, typed } of plan.modules.values()) {
    if (!typed || !isUnder(folder, path)) continue;
    const text = draft.textOf(path);
    const comment = `// biome-ignore lint/suspicious/noExplicitAny: as in CommonJS${text.includes('\r\n') ? '\r\n' : '\n'}`;
    const addComment = (line: string): string => line.replace(/^\s*/, (margin) => margin + comment + margin);
    const suppressed = suppressNewCasts(path, project.files.textOf(path), text, addComment);
    if (suppressed !== text) draft.write(path, suppressed);
  }
}

/** Makes the lists of files in biome.json follow renames. */
function referFileLists({ tools, refer }: ReadContext): void {
  for (const file of configsOf(tools)) {
    const settings = tools.settingsOf(file);
    const parts = ['files', 'formatter', 'linter'].map((key) => settings?.get(key));
    for (const part of [...parts, ...(settings?.get('overrides')?.items ?? [])])
      for (const { text, snippet } of ['includes', 'include', 'ignore'].flatMap((key) => part?.get(key)?.items ?? []))
        refer({ text, snippet }, { by: { tool: 'Biome', file }, bases: [folderOf(file)], isExact: true });
  }
}

/** Suppresses and wraps what it can. If a script runs `biome check` without `--write`, reports what may be left. */
function satisfyChecks(context: FilesContext): void {
  const { tools, plan, draft } = context;
  const isChecked = tools
    .commandsOf('biome')
    .some(
      ({ args }) =>
        /^(check|ci)$/.test(args[0]?.text ?? '') && !args.some(({ text }) => /^--(write|apply|fix)/.test(text)),
    );
  for (const file of configsOf(tools)) {
    const settings = tools.settingsOf(file);
    if (bansAny(settings)) suppressCasts(context, folderOf(file));
    const option = (name: string): Setting['scalar'] =>
      (settings?.get('javascript', 'formatter', name) ?? settings?.get('formatter', name))?.scalar;
    const layout = { width: Number(option('lineWidth') ?? 80), trailingComma: option('trailingCommas') !== 'none' };
    const isInside = (path: string): boolean => isUnder(folderOf(file), path);
    const unformatted =
      option('enabled') === false ? [] : layOut(context, (path) => (isInside(path) ? layout : undefined));
    const unsorted = [...plan.modules.values()].filter(
      (it) =>
        sortsImports(settings) && isInside(it.path) && becomesNative(it) && isReordered(it, draft.textOf(it.path)),
    );
    if (isChecked)
      reportFix(context, 'Biome', 'the layout and the order of imports', 'npx biome check --write', [
        ...new Set([...unformatted, ...unsorted]),
      ]);
  }
}

export const biome: Integration = {
  name: 'Biome',
  source: 'https://biomejs.dev/reference/configuration/',
  versions: '1 and 2',
  summary:
    "Wraps new imports at Biome's line width, and updates the lists of files in `biome.json` when a file is renamed. Where an `as any` cast replaces a `require`, adds a `biome-ignore` comment.",
  leftToUser: 'If `biome check` may want another layout or order of imports, run the command that the report gives.',
  programs: [pathOnlyCommand('biome')],
  beforeSurvey: referFileLists,
  afterAllEdits: satisfyChecks,
  formatCommand: (tools) =>
    tools.installed.isDeclared('@biomejs/biome', tools.packages.around('')) || configsOf(tools).length > 0
      ? 'npx biome format --write --no-errors-on-unmatched'
      : undefined,
};
