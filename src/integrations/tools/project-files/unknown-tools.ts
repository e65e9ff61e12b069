import { posix } from 'node:path';
import { isRenamed, type Module } from '../../../model/plan.js';
import { groupBy } from '../../../support/collections.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { followRename } from '../../names/follow.js';
import { textFilesOf } from '../../names/text-files.js';
import type { FilesContext, Integration } from '../../types.js';

const NAME = /(?<![\w@./-])[\w@./-]*\w\.[cm]?[jt]s(?![\w/-]|\.\w)|(?<=\bnode (?:-\S+ )*)[\w./-]+(?=[\s`"']|$)/g;
const PROSE = /\.(mdx?|markdown|txt|rst|adoc)$|(^|\/)[A-Z_]+$/;
/** A name in these may be anything. */
const DATA = /\.(json[c5l]?|html?|ejs|hbs|pug|njk|xml|vue|svelte)$/;

/** Once all that is known has followed a rename, looks for the old name in every other text file. */
function followOldNames(context: FilesContext): void {
  const { plan, tools, draft } = context;
  const renamed = [...plan.modules.values()].filter((it) => isRenamed(it) && !it.forwarded);
  const stemOf = (path: string): string => posix.basename(path).replace(/\.[cm]?[jt]s$/, '');
  const byStem = groupBy(renamed, ({ path }) => stemOf(path));
  for (const file of renamed.length > 0 ? textFilesOf(tools) : []) {
    if (DATA.test(file) && !tools.files.has(inFolder(folderOf(file), 'package.json'))) continue;
    const text = draft
      .textOf(file)
      .replace(NAME, (name) => follow(name, file, byStem.get(stemOf(name)) ?? [], context));
    draft.write(file, text);
  }
}

function follow(name: string, file: string, modules: Module[], { tools, project, report }: FilesContext): string {
  if (modules.length === 0 || /(^|\/)(package|[jt]sconfig.*)\.json$/.test(file)) return name;
  const meant = [folderOf(file), tools.packages.of(file).folder, '']
    .map((base) => project.resolver.sourceAt(inFolder(base, name)))
    .find(Boolean);
  const sure = modules.find(({ path }) => path === meant);
  if (sure && !DATA.test(file)) return followRename(name, sure);
  // `/srv/app/jobs/mail.js`, or a name in a file whose meaning is not known.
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
    'A script that an unknown command or config names keeps its value for `require`. After a rename, the old name is changed in each text file where it is surely that path, and reported where it may be.',
  afterAllEdits: followOldNames,
};
