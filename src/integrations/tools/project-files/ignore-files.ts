import { gainsType, isRenamed } from '../../../model/plan.js';
import { ignoreMatcher } from '../../../project/globs.js';
import { groupBy, pathsUnder } from '../../../support/collections.js';
import { commonFolder, folderOf, relativePath } from '../../../support/paths.js';
import { becomesNative } from '../../members.js';
import type { FilesContext, Integration } from '../../types.js';
import { runCommand } from '../../package-manager.js';

/** What these leave out is not committed, packed or deployed. */
const SHIPPING = /(^|\/)\.(git|npm|docker|vscode|gcloud|func|slug|vercel|eb)ignore$/;

function follow(file: string, { plan, draft, style }: FilesContext): void {
  const [folder, text] = [folderOf(file), draft.textOf(file)];
  const isIgnored = ignoreMatcher(folder, text);
  // Docker's patterns always start at the root, and take no slash.
  const rule = (path: string): string =>
    (file.endsWith('.dockerignore') ? '' : '/') + relativePath(folder, path).replace(/[[*?]/g, '\\$&');
  const renamed = [...plan.modules.values()]
    .filter(isRenamed)
    .filter(({ path, newPath }) => isIgnored(path) !== isIgnored(newPath));
  const isNeeded = (path: string): boolean =>
    pathsUnder(plan.graph.sources, folderOf(path)).some((it) => !isIgnored(it));
  const created = SHIPPING.test(file)
    ? draft
        .created()
        .filter(
          (path) => isIgnored(path) && isNeeded(path) && (file.endsWith('.gitignore') || path.endsWith('package.json')),
        )
    : [];
  // A list of what to keep, `*` and then `!index.js`, must also keep the files that index.js now needs.
  const companions = [...plan.modules.values()]
    .filter(({ path }) => SHIPPING.test(file) && !isIgnored(path))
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
    'Each `.gitignore`, `.npmignore`, `.dockerignore` and the like treats a renamed file as it did before, and lets new files through. Compiled files that are checked in are reported.',
  afterAllEdits(context) {
    for (const file of context.tools.filesNamed(/^\.\w+ignore$/)) follow(file, context);
    reportStaleOutput(context);
  },
};
