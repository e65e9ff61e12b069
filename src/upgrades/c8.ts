// Replaces nyc and Istanbul, which count nothing in an ES module, with c8. This adds the package. Once it is installed,
// their integrations turn `nyc mocha` into `c8 mocha`, the `nyc` field of package.json into `c8`, and
// `istanbul ignore next` into `c8 ignore next`.
import { posix } from 'node:path';
import { ONLY_NYC, OTHER_SETTINGS } from '../integrations/tools/test-runners/nyc/index.js';
import type { Package } from '../model/package.js';
import { ignoreMatcher } from '../project/globs.js';
import { isWithin } from '../project/node-version.js';
import { inFolder, isUnder } from '../support/paths.js';
import { declaringPackageOf, identityOf } from './manifest.js';
import type { Editing, Upgrade, UpgradeKind } from './types.js';

/** The Node versions on which c8 12 is chosen. Others get c8 10. */
const NEWEST_NEEDS = '^20.19.0 || >=22.12.0';

/**
 * Renames `.nycrc` to `.c8rc.json` and drops nyc's own options. c8 would read the old file too, but it would mislead.
 */
function tidySettings({ tools, draft, set }: Editing, { folder }: Package): void {
  if (tools.commandsOf('nyc').some(({ pkg }) => pkg.folder === folder)) return;
  const own = inFolder(folder, '.c8rc.json');
  for (const file of OTHER_SETTINGS.map((name) => inFolder(folder, name)))
    if (tools.files.has(file) && tools.files.has(own)) draft.remove(file);
  for (const file of ['.nycrc', '.nycrc.json']
    .map((name) => inFolder(folder, name))
    .filter((it) => tools.files.has(it))) {
    for (const key of tools.settingsOf(file)?.entries.keys() ?? [])
      if (ONLY_NYC.test(`--${key}`)) set(file, [key], undefined);
    const isNamed = tools.files.paths.some(
      (path) =>
        /\.(json|ya?ml|sh)$|(^|\/)(Dockerfile|Makefile|\.\w+ignore)$/.test(path) &&
        tools.files.textOf(path).includes('.nycrc'),
    );
    if (!tools.files.has(own) && !isNamed) draft.rename(file, own);
  }
}

/** Adds `coverage` to `.gitignore`. c8 keeps its raw data there, where nyc used `.nyc_output`. */
function ignoreOutput({ tools, draft }: Editing, { folder }: Package): void {
  const files = [inFolder(folder, '.gitignore'), '.gitignore'].filter((it) => tools.files.has(it));
  const isIgnored = files.some((file) =>
    ignoreMatcher(posix.dirname(file).replace(/^\.$/, ''), draft.textOf(file))(inFolder(folder, 'coverage/tmp/a.json')),
  );
  const file = files.find((it) => draft.textOf(it).includes('.nyc_output'));
  if (file && !isIgnored)
    draft.write(
      file,
      draft
        .textOf(file)
        .replace(
          /^(.*)\.nyc_output(.*?)(\r?\n|$)/m,
          (line, head, tail, eol) => `${line}${eol ? '' : '\n'}${head}coverage${tail}${eol}`,
        ),
    );
}

export const c8: UpgradeKind = {
  stage: 'follows',
  offer({ findings, tools, plan }) {
    const users = findings.filter(({ code }) => code === 'coverage-tool').map(({ file }) => tools.packages.of(file));
    const isSwitchable = (pkg: Package): boolean =>
      tools.commandsOf('nyc', 'tap', 'istanbul').some((it) => it.pkg === pkg) && !tools.installed.isDeclared('c8', pkg);
    return users.filter(isSwitchable).map((user): Upgrade => {
      const old = tools.commandsOf('istanbul').some((it) => it.pkg === user) ? 'istanbul' : 'nyc';
      const pkg = declaringPackageOf(tools, user, old);
      const isNewest = [plan.packages.get(user)?.node.range, process.versions.node].every((it) =>
        isWithin(it, NEWEST_NEEDS),
      );
      return {
        ...identityOf(pkg, 'c8', `c8 counts the coverage, since ${old} counts nothing in an ES module`),
        kind: 'swap',
        adds: { c8: isNewest ? '^12.0.0' : '^10.1.3' },
        removes: ['nyc', 'istanbul', '@istanbuljs/nyc-config-typescript', '@istanbuljs/nyc-config-babel'],
        programs: ['c8'],
        measuresCoverage: true,
        finish(editing) {
          for (const it of users.filter(({ path }) => isUnder(pkg.folder, path)))
            [tidySettings, ignoreOutput].forEach((edit) => edit(editing, it));
        },
      };
    });
  },
};
