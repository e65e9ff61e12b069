import { sliceOf, wholeFile } from '../../../formats/snippet.js';
import type { Abilities, Loads } from '../../../model/claims.js';
import type { Package } from '../../../model/package.js';
import { pathsUnder } from '../../../support/collections.js';
import { folderOf, inFolder, isUnder } from '../../../support/paths.js';
import { named } from '../../commands/arguments.js';
import { packagesWith, sourcesHolding } from '../../declared.js';
import { valuesUnder } from '../../pins.js';
import type { Command, Integration, ReadContext } from '../../types.js';

/** Its renderers and preload scripts have a `require` of their own. */
const IN_A_WINDOW: Loads = {
  kind: 'loads',
  role: 'entry',
  how: 'commonjs',
  takes: 'nothing',
  loader: { name: 'Electron', limits: { requireEsm: 'none' } },
};

/** By the Node that each version brings: 18.18 in 28, 20.11 in 30, and 22.14 in 35. */
function mainProcess(is: (range: string) => boolean): Loads {
  const limits: Partial<Abilities> = {
    attributes: is('>=30'),
    dirname: is('>=30'),
    requireEsm: is('>=35') ? 'value' : 'none',
    main: false,
    topLevelAwait: false,
  };
  return {
    kind: 'loads',
    role: 'entry',
    how: is('>=28') ? 'import' : 'commonjs',
    takes: 'nothing',
    hasOwnNode: true,
    loader: { name: 'Electron', limits },
  };
}

function readApp(pkg: Package, context: ReadContext): void {
  const { project, tools, claim, refer } = context;
  const main = project.resolver.sourceAt(inFolder(pkg.folder, pkg.manifest.main ?? 'index.js'));
  claim(
    { tool: 'Electron', file: pkg.path },
    [main ?? []].flat(),
    mainProcess((range) => tools.installed.satisfies('electron', range, pkg)),
  );
  for (const file of sourcesHolding(tools, pkg, 'preload').filter((it) => project.isSource(it))) {
    const options = tools.callsIn(file, /(Window|View)$/).flatMap(({ args }) => args);
    for (const it of options.flatMap((setting) => valuesUnder(setting, /^preload$/)))
      refer({ text: it.text }, { by: { tool: 'Electron', file }, bases: [folderOf(file)], usage: IN_A_WINDOW });
  }
  const byName = pathsUnder(project.sources, pkg.folder).filter((it) => /(^|[/.-])preload([.-]\w+)*\.[jt]s$/i.test(it));
  claim({ tool: 'Electron', file: pkg.path }, byName, IN_A_WINDOW);
  for (const file of tools.filesNamed(/\.html?$/).filter((it) => isUnder(pkg.folder, it))) {
    const page = wholeFile(file, tools.files.textOf(file));
    for (const { indices } of page.text.matchAll(/\brequire\(['"](\.[^'"]+)/dg))
      if (indices?.[1])
        refer(named(sliceOf(page, ...indices[1])), {
          by: { tool: 'Electron', file },
          bases: [folderOf(file)],
          usage: IN_A_WINDOW,
        });
  }
}

export const electron: Integration = {
  name: 'Electron',
  source: 'https://www.electronjs.org/docs/latest/tutorial/esm',
  summary:
    'The main process becomes ES modules from version 28. Preload scripts, and what a page requires, stay CommonJS.',
  beforeSurvey(context) {
    const { commands } = context.tools;
    const onlyTests = ({ program }: Command): boolean => /^electron-(mocha|jasmine|ava)$/.test(program);
    const startsApp = commands.some((it) => it.program.startsWith('electron') && !onlyTests(it));
    const isApp = ({ manifest }: Package): boolean =>
      !manifest.peerDependencies?.electron && (startsApp || (manifest.private === true && !commands.some(onlyTests)));
    for (const pkg of packagesWith(context.tools, 'electron').filter(isApp)) readApp(pkg, context);
  },
};
