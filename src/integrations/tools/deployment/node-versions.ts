// Reports each pinned Node version that cannot run the migrated code. Reads the version managers' files itself; the
// pins in Dockerfiles, workflows and cloud settings come from those integrations.
import { posix } from 'node:path';
import { isRequired, type Module } from '../../../model/plan.js';
import { isPublic } from '../../../model/queries.js';
import { isPinWithin } from '../../../project/node-version.js';
import { memoize } from '../../../support/collections.js';
import { isUnder } from '../../../support/paths.js';
import { becomesNative } from '../../members.js';
import { pinNode, pinSetting } from '../../pins.js';
import type { FilesContext, Integration } from '../../types.js';
import { managerOf } from '../../package-manager.js';
import { ownCommand } from '../../../support/self.js';
import { SyntaxUsed, syntaxOf } from '../../syntax-used.js';

/** What migrated code may rely on, newest first, with the Node versions that have it. */
const FEATURES: [what: string, range: string, isUsed: (module: Module, syntax: SyntaxUsed) => boolean][] = [
  ['`import.meta.main`', '^22.18.0 || >=24.2.0', (_, syntax) => syntax.hasImportMeta('main')],
  ['a `require` of an ES module', '^20.19.0 || >=22.12.0', isRequiredByNode],
  ['`import.meta.dirname`', '^20.11.0 || >=21.2.0', (_, syntax) => syntax.hasImportMeta('dirname', 'filename')],
  ['an import of JSON', '^18.20.0 || >=20.10.0', (_, syntax) => syntax.hasImportAttributes],
  ['an ES module', '>=14.13.1', () => true],
];

/** For `lts/gallium` in `.nvmrc`. */
const LTS_NAMES: Record<string, string> = {
  dubnium: '10',
  erbium: '12',
  fermium: '14',
  gallium: '16',
  hydrogen: '18',
  iron: '20',
  jod: '22',
  krypton: '24',
};

/** Whether this ES module is still loaded with `require`, by the project's code or by a tool. */
function isRequiredByNode(module: Module): boolean {
  const byCode = module.importers.some((edge) => isRequired(edge) && edge.from.host.requireEsm === 'value');
  return byCode || (module.shape?.requireValue === true && (module.forwarded || !isPublic(module)));
}

/** The command that migrates again for the pinned version. `--node` goes no lower than 18.20. */
const rerunFor = (version: string): string | undefined =>
  isPinWithin(version, '>=18.20.0') ? `${ownCommand()} undo && ${ownCommand()} --node ${version}` : undefined;

function reportPins({ packageUses, plan, draft, report, tools }: FilesContext): void {
  const modules = [...plan.modules.values()].filter((it) => becomesNative(it) && it.host.node && !it.declaration);
  const featuresIn = memoize((folder: string) => {
    const inside = modules.filter(({ path }) => isUnder(folder, path));
    return FEATURES.filter(([, , isUsed]) => inside.some((it) => isUsed(it, syntaxOf(it, draft.textOf(it.path)))));
  });
  const reported = new Set<string>();
  const pins = packageUses.all.flatMap(({ folder, nodePins }) => nodePins.map((pin) => ({ ...pin, folder })));
  for (const { by, folder, version, lacksManifest } of pins) {
    const pkg = tools.packages.around(folder);
    const range = plan.packages.get(pkg)?.node.range ?? '*';
    const used = featuresIn(folder);
    if (used.length === 0 || reported.has(by.file)) continue;
    // Yarn refuses to install on a Node outside `engines.node`, which this run may have raised past the pin.
    const refusesInstall =
      managerOf(tools) === 'yarn' &&
      draft.read(pkg.path)?.includes(`"${range}"`) &&
      isPinWithin(version, pkg.manifest.engines?.node);
    const needs = [
      ...used,
      ...(lacksManifest ? [['an ES module without its package.json', '^20.19.0 || >=22.7.0']] : []),
      ...(refusesInstall ? [['Yarn, which enforces `engines`,', range]] : []),
    ];
    const [what, versions] = needs.find(([, it = '*']) => !isPinWithin(version, it)) ?? [];
    if (!what || !versions) continue;
    reported.add(by.file);
    report({
      code: 'node-pinned',
      file: by.file,
      at: by.at,
      details: [version, what, versions],
      command: rerunFor(version),
    });
  }
}

export const nodeVersions: Integration = {
  name: 'nvm, Volta, asdf and App Engine',
  source: 'https://github.com/nvm-sh/nvm#nvmrc',
  summary:
    'Changes nothing. A Node version that is pinned by one of these, or by a Docker image, a cloud runtime or a CI workflow, is reported if it cannot run the new code.',
  leftToUser: 'Raise the version, or from 18.20 up, migrate for it with `--node`.',
  beforeSurvey(context) {
    const { tools } = context;
    for (const file of tools.filesNamed(/^\.(nvmrc|node-version|tool-versions)$/)) {
      const text = tools.files.textOf(file);
      // `.tool-versions` has a line `nodejs 18.19.0`. The other two files hold only the version.
      const found = file.endsWith('s') ? /^node(?:js)? +(\S+)/m.exec(text)?.[1] : text;
      pinNode(
        context,
        { tool: posix.basename(file), file },
        LTS_NAMES[found?.trim().replace('lts/', '').toLowerCase() ?? ''] ?? found,
      );
    }
    for (const { manifest, path } of tools.packages.all)
      if (manifest.volta) pinSetting(context, 'Volta', tools.settingsOf(path)?.get('volta', 'node'));
    for (const file of tools.filesNamed(/^app\.ya?ml$/))
      pinSetting(context, 'App Engine', tools.settingsOf(file)?.get('runtime'));
  },
  afterAllEdits: reportPins,
};
