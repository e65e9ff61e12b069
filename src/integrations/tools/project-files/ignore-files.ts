// Keeps `.gitignore` and its like matching the same files after renames, and reports stale build output in git.
import { gainsType, isRenamed } from '../../../model/plan.js';
import { ignoreMatcher } from '../../../project/globs.js';
import { groupBy, pathsUnder } from '../../../support/collections.js';
import { commonFolder, folderOf, relativePath } from '../../../support/paths.js';
import { becomesNative } from '../../members.js';
import type { FilesContext, Integration } from '../../types.js';
import { runCommand } from '../../package-manager.js';

/** Ignore files whose matches are not committed, packed or deployed, so that a new file must not be among them. */
const DECIDES_WHAT_SHIPS = /(^|\/)\.(git|npm|docker|vscode|gcloud|func|slug|vercel|eb)ignore$/;

/** Appends a line for each renamed file whose status would change, and `!path` for each new file that must ship. */
function updateIgnoreFile(file: string, { plan, draft, style }: FilesContext): void {
  const [folder, text] = [folderOf(file), draft.textOf(file)];
  const isIgnored = ignoreMatcher(folder, text);
  // Docker's patterns always start at the root, so they need no leading slash.
  const rule = (path: string): string =>
    (file.endsWith('.dockerignore') ? '' : '/') + relativePath(folder, path).replace(/[[*?]/g, '\\$&');
  const renamed = [...plan.modules.values()]
    .filter(isRenamed)
    .filter(({ path, newPath }) => isIgnored(path) !== isIgnored(newPath));
  // A new file is needed only if some source in its folder is not ignored.
  const isNeeded = (path: string): boolean =>
    pathsUnder(plan.graph.sources, folderOf(path)).some((it) => !isIgnored(it));
  const created = DECIDES_WHAT_SHIPS.test(file)
    ? draft
        .created()
        .filter(
          (path) => isIgnored(path) && isNeeded(path) && (file.endsWith('.gitignore') || path.endsWith('package.json')),
        )
    : [];
  // An allowlist such as `*` and `!index.js` must also keep the new files that index.js needs.
  const companions = [...plan.modules.values()]
    .filter(({ path }) => DECIDES_WHAT_SHIPS.test(file) && !isIgnored(path))
    .flatMap(({ commonJsEntry, setup }) => [commonJsEntry, setup?.path])
    .filter((path) => path !== undefined)
    .filter((path) => isIgnored(path) && !created.includes(path));
  const lines = [
    ...renamed.map(({ newPath }) => (isIgnored(newPath) ? '!' : '') + rule(newPath)),
    ...[...created, ...companions].map((path) => `!${rule(path)}`),
  ];
  const eol = /\r?\n/.exec(text)?.[0] ?? style.eol;
  if (lines.length > 0)
    draft.write(file, text + (/(^|\n)$/.test(text) ? '' : eol) + lines.map((line) => line + eol).join(''));
}

/** Reports compiled files that are checked in. They are still CommonJS, and Node now reads them as ES modules. */
function reportStaleOutput({ plan, project, tools, report }: FilesContext): void {
  const stale = [...plan.modules.values()].filter(
    (it) => becomesNative(it) && gainsType(plan, it.pkg) && it.output !== undefined && project.files.has(it.output),
  );
  for (const [pkg, modules] of groupBy(stale, (it) => it.pkg)) {
    const folder = commonFolder(modules.flatMap(({ output }) => output ?? [])) || '.';
    const command = pkg.manifest.scripts?.build ? runCommand(tools, pkg, 'build') : undefined;
    report({ code: 'stale-output', file: pkg.path, details: [folder], command });
  }
}

export const ignoreFiles: Integration = {
  name: 'git and other ignore files',
  source: 'https://git-scm.com/docs/gitignore',
  summary:
    'Each `.gitignore`, `.npmignore`, `.dockerignore` and the like gets the lines that it needs to treat a renamed file as before, and to let new files through.',
  leftToUser: 'If compiled files are checked in, build again and commit them.',
  afterAllEdits(context) {
    for (const file of context.tools.filesNamed(/^\.\w+ignore$/)) updateIgnoreFile(file, context);
    reportStaleOutput(context);
  },
};
