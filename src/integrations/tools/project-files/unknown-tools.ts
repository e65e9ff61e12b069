// The last step after renames: finds old names in the files that no integration knows, docs included.
import { posix } from 'node:path';
import { isRenamed, type Module } from '../../../model/plan.js';
import { groupBy } from '../../../support/collections.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { followRename } from '../../names/follow.js';
import { textFilesOf } from '../../names/text-files.js';
import type { FilesContext, Integration } from '../../types.js';

/** A path such as `jobs/mail.js`, or the script in `node jobs/mail`. */
const SCRIPT_PATH = /(?<![\w@./-])[\w@./-]*\w\.[cm]?[jt]s(?![\w/-]|\.\w)|(?<=\bnode (?:-\S+ )*)[\w./-]+(?=[\s`"']|$)/g;
/** Docs, and files such as `README`. An old name there breaks nothing, so a doubtful one is not reported. */
const PROSE = /\.(mdx?|markdown|txt|rst|adoc)$|(^|\/)[A-Z_]+$/;
/** In these files a path may mean anything, so it is never edited. They are searched only beside a package.json. */
const DATA = /\.(json[c5l]?|html?|ejs|hbs|pug|njk|xml|vue|svelte)$/;

/** Looks for each renamed file's old name in every text file, after the other integrations have made their edits. */
function followOldNames(context: FilesContext): void {
  const { plan, tools, draft } = context;
  const renamed = [...plan.modules.values()].filter((it) => isRenamed(it) && !it.forwarded);
  const stemOf = (path: string): string => posix.basename(path).replace(/\.[cm]?[jt]s$/, '');
  const byStem = groupBy(renamed, ({ path }) => stemOf(path));
  for (const file of renamed.length > 0 ? textFilesOf(tools) : []) {
    if (DATA.test(file) && !tools.files.has(inFolder(folderOf(file), 'package.json'))) continue;
    const text = draft
      .textOf(file)
      .replace(SCRIPT_PATH, (name) => followOrReport(name, file, byStem.get(stemOf(name)) ?? [], context));
    draft.write(file, text);
  }
}

/** The new text for a path. It changes if it surely means a renamed file, and is reported if it only may. */
function followOrReport(
  name: string,
  file: string,
  modules: Module[],
  { tools, project, report }: FilesContext,
): string {
  if (modules.length === 0 || /(^|\/)(package|[jt]sconfig.*)\.json$/.test(file)) return name;
  const meant = [folderOf(file), tools.packages.of(file).folder, '']
    .map((base) => project.resolver.sourceAt(inFolder(base, name)))
    .find(Boolean);
  const sure = modules.find(({ path }) => path === meant);
  if (sure && !DATA.test(file)) return followRename(name, sure);
  // `/srv/app/jobs/mail.js` for `jobs/mail.js`, or an exact match in a `DATA` file.
  const likely =
    sure ??
    (meant === undefined && name.includes('/') ? modules.find(({ path }) => name.endsWith(`/${path}`)) : undefined);
  const at = tools.files.textOf(file).indexOf(name);
  if (likely && !PROSE.test(file)) report({ code: 'old-name-left', file, at, details: [likely.path, likely.newPath] });
  return name;
}

export const unknownTools: Integration = {
  name: 'Any other tool, and docs',
  source: 'https://nodejs.org/api/packages.html#determining-module-system',
  summary:
    'If a command or config that esmshift does not know names a script, `require` still gets the same value from that script. After a rename, the old path is replaced in every text file where it surely means that file, and reported where it only may.',
  leftToUser: 'Check each reported path, and change it if it means the renamed file.',
  afterAllEdits: followOldNames,
};
