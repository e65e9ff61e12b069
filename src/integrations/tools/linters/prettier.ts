import { sectionsOf } from '../../../formats/editorconfig.js';
import type { Package } from '../../../model/package.js';
import { isRenamed, type Module } from '../../../model/plan.js';
import { forwardsValue } from '../../../model/queries.js';
import { globMatcher, ignoreMatcher } from '../../../project/globs.js';
import { pathsUnder } from '../../../support/collections.js';
import { folderOf, foldersAbove, inFolder, relativePath } from '../../../support/paths.js';
import { pathOnlyCommand } from '../../commands/programs.js';
import { layOut, type LineLayout } from '../../line-wrapping.js';
import { isReordered, reportFix } from '../../linters.js';
import { modulesOf } from '../../members.js';
import { perProject } from '../../toolbox.js';
import type { FilesContext, Integration, Toolbox } from '../../types.js';
import { alwaysFixes, lintingOf } from '../../settings/eslint.js';
import { isChecked } from '../../settings/prettier.js';

export const PRETTIER_CONFIGS = /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+)$/;

const isUsed = ({ installed, packages, filesNamed }: Toolbox): boolean =>
  packages.all.some((pkg) => installed.isDeclared('prettier', pkg)) || filesNamed(PRETTIER_CONFIGS).length > 0;

/** `max_line_length` in the project's `.editorconfig`, which Prettier takes where it has no `printWidth`. */
function editorWidths({ files }: Toolbox): (path: string) => number | undefined {
  const widths = sectionsOf(files.read('.editorconfig') ?? '').flatMap(({ glob, values }) => {
    const width = Number(values.get('max_line_length'));
    return width > 0 ? { matches: globMatcher(glob), width } : [];
  });
  return (path) => widths.findLast(({ matches }) => matches(path))?.width;
}

/** Prettier's line width and trailing commas for a file, or undefined if Prettier does not format it. */
const layoutsOf = perProject((tools: Toolbox) => {
  const configs = new Map(tools.filesNamed(PRETTIER_CONFIGS).map((file) => [folderOf(file), tools.settingsOf(file)]));
  for (const { manifest, folder, path } of tools.packages.all)
    if (manifest.prettier) configs.set(folder, tools.settingsOf(path)?.get('prettier'));
  const isIgnored = ignoreMatcher('', tools.files.read('.prettierignore') ?? '');
  const editorWidthOf = editorWidths(tools);
  return (path: string): LineLayout | undefined => {
    const pkg = tools.packages.of(path);
    const settings = foldersAbove(path)
      .map((folder) => configs.get(folder))
      .find(Boolean);
    if (isIgnored(path) || !(settings || tools.installed.isDeclared('prettier', pkg))) return undefined;
    const commas =
      settings?.get('trailingComma')?.text ?? (tools.installed.satisfies('prettier', '>=2', pkg) ? 'es5' : 'none');
    return {
      width: Number(settings?.get('printWidth')?.scalar ?? editorWidthOf(path) ?? 80),
      trailingComma: commas !== 'none',
    };
  };
});

/** Whether `prettier --check`, or ESLint's rule `prettier/prettier`, fails on a file that Prettier would change. */
const isEnforced = (tools: Toolbox, path: string): boolean =>
  isChecked(tools, path) || (!alwaysFixes(tools) && lintingOf(tools, path)?.rule('prettier/prettier') !== undefined);

/**
 * The Markdown files with a table that names a renamed file. Prettier pads the cells, and `.cjs` is a letter longer.
 */
function widenedTables({ plan, tools }: FilesContext): Pick<Module, 'path' | 'newPath'>[] {
  const names = [...plan.modules.values()].flatMap((it) => (isRenamed(it) && !it.forwarded ? it.path : []));
  const hasName = (path: string): boolean =>
    (tools.files.textOf(path).match(/^\|.*/gm) ?? []).some((row) => names.some((name) => row.includes(name)));
  const pages = names.length > 0 ? tools.filesNamed(/^.*\.md$/) : [];
  return pages.filter((path) => layoutsOf(tools)(path) && hasName(path)).map((path) => ({ path, newPath: path }));
}

const SORTING_PLUGINS = [
  'prettier-plugin-organize-imports',
  '@trivago/prettier-plugin-sort-imports',
  '@ianvs/prettier-plugin-sort-imports',
];

/** The files whose imports a plugin would now put in another order. */
function resorted({ plan, tools, draft }: FilesContext): Module[] {
  const sorts = (pkg: Package): boolean => SORTING_PLUGINS.some((name) => tools.installed.isDeclared(name, pkg));
  const isChanged = ({ path }: Module): boolean => draft.textOf(path) !== tools.files.textOf(path);
  return [...plan.packages.keys()]
    .filter(sorts)
    .flatMap((pkg) => modulesOf(plan, pkg))
    .filter((it) => isChanged(it) && layoutsOf(tools)(it.path) && isReordered(it, draft.textOf(it.path)));
}

/**
 * Prettier before 2.2 cannot parse a forwarder's `export { default as 'module.exports' }`, so `.prettierignore` lists
 * it.
 */
function ignoreForwarders({ plan, tools, draft, style }: FilesContext): void {
  for (const module of [...plan.modules.values()].filter((it) => it.forwarded && forwardsValue(it))) {
    const { pkg, path } = module;
    if (!layoutsOf(tools)(path) || tools.installed.satisfies('prettier', '>=2.2', pkg)) continue;
    const file = inFolder(pkg.folder, '.prettierignore');
    const before = (draft.read(file) ?? '').replace(/[^\n]$/, `$&${style.eol}`);
    draft.write(file, `${before}/${relativePath(pkg.folder, path)}${style.eol}`);
  }
}

/** In TypeScript, Prettier parses `export { x as "module.exports" }` only from 3.4. */
function reportTypedStringExports({ plan, tools, report }: FilesContext): void {
  for (const { path, typed, shape, pkg } of plan.modules.values()) {
    if (!typed || !shape?.requireValue || tools.installed.satisfies('prettier', '>=3.4', pkg)) continue;
    const details = ['Prettier', '`export { … as "module.exports" }`'];
    if (layoutsOf(tools)(path) && isEnforced(tools, path)) report({ code: 'syntax-needed', file: path, details });
  }
}

export const prettier: Integration = {
  name: 'Prettier',
  source: 'https://prettier.io/docs/configuration',
  versions: '1 to 3',
  summary:
    'Avoids syntax that the installed Prettier cannot parse, and wraps new imports at its `printWidth`, or at the `max_line_length` of .editorconfig. A JavaScript config becomes an ES module, except from 2.0.5 to 2.8, where it stays CommonJS as `.cjs`.',
  leftToUser:
    'If a script checks formatting and other lines may need it, run the `prettier --write` command that the report gives. If the report names syntax that Prettier cannot parse in TypeScript, upgrade to 3.4.',
  configs: [
    { name: /^(\.prettierrc|prettier\.config)\.js$/, package: 'prettier', imports: '>=3', findsCjs: '>=2.0.5' },
  ],
  programs: [pathOnlyCommand('prettier')],
  beforeSurvey({ project, tools, claim }) {
    // Before 3.1.1, Prettier cannot be relied on to parse `with { type: 'json' }`.
    for (const pkg of tools.packages.all.filter((it) => !tools.installed.satisfies('prettier', '>=3.1.1', it))) {
      const files = pathsUnder(project.sources, pkg.folder).filter(
        (it) => tools.packages.of(it) === pkg && layoutsOf(tools)(it),
      );
      const stringExports = tools.installed.satisfies('prettier', '>=2.2', pkg);
      claim({ tool: 'Prettier', file: pkg.path }, files, {
        kind: 'parses',
        limits: { attributes: false, stringExports },
        skipsForwarders: true,
      });
    }
  },
  afterTransform: { 'package-json': ignoreForwarders },
  afterAllEdits(context) {
    const { tools } = context;
    reportTypedStringExports(context);
    const unsure = isUsed(tools)
      ? [...new Set([...layOut(context, layoutsOf(tools)), ...resorted(context)]), ...widenedTables(context)]
      : [];
    reportFix(
      context,
      'Prettier',
      'where lines break',
      'npx prettier --write',
      unsure.filter(({ path }) => isEnforced(tools, path)),
    );
  },
  formatCommand: (tools) => (isUsed(tools) ? 'npx prettier --write --ignore-unknown' : undefined),
};
