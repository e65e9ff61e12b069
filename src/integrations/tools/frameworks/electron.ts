// Electron: the main process may become ES modules, while the code that runs in a window stays CommonJS.
import { sliceOf, wholeFile } from '../../../formats/snippet.js';
import type { Abilities, Loads } from '../../../model/claims.js';
import type { Package } from '../../../model/package.js';
import { pathsUnder } from '../../../support/collections.js';
import { folderOf, inFolder, isUnder } from '../../../support/paths.js';
import { named } from '../../commands/arguments.js';
import { packagesWith, sourcesHolding } from '../../declared.js';
import { valuesUnder } from '../../pins.js';
import type { Command, Integration, ReadContext } from '../../types.js';

/** Renderers and preload scripts get Electron's own `require`, which cannot load an ES module. */
const IN_A_WINDOW: Loads = {
  kind: 'loads',
  role: 'entry',
  how: 'commonjs',
  takes: 'nothing',
  loader: { name: 'Electron', limits: { requireEsm: 'none' } },
};

/** What the main process may use follows the Node in each Electron: 18.18 in 28, 20.11 in 30, and 22.14 in 35. */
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
  // `new BrowserWindow({ webPreferences: { preload: path.join(__dirname, 'preload.js') } })`.
  for (const file of sourcesHolding(tools, pkg, 'preload').filter((it) => project.isSource(it))) {
    const options = tools.callsIn(file, /(Window|View)$/).flatMap(({ args }) => args);
    for (const it of options.flatMap((setting) => valuesUnder(setting, /^preload$/)))
      refer({ text: it.text }, { by: { tool: 'Electron', file }, bases: [folderOf(file)], usage: IN_A_WINDOW });
  }
  // That path may be computed, so a name such as `preload.js` counts too.
  const byName = pathsUnder(project.sources, pkg.folder).filter((it) => /(^|[/.-])preload([.-]\w+)*\.[jt]s$/i.test(it));
  claim({ tool: 'Electron', file: pkg.path }, byName, IN_A_WINDOW);
  // `<script>require('./renderer.js')</script>` in a page.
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
  versions: '28 and later; newer syntax from 30 and 35',
  summary:
    'From version 28, the main process becomes ES modules. In older versions it stays CommonJS, as preload scripts and files that a page requires always do.',
  beforeSurvey(context) {
    const { commands } = context.tools;
    // A library may have Electron only to run its tests, as with `electron-mocha`.
    const onlyTests = ({ program }: Command): boolean => /^electron-(mocha|jasmine|ava)$/.test(program);
    const startsApp = commands.some((it) => it.program.startsWith('electron') && !onlyTests(it));
    const isApp = ({ manifest }: Package): boolean =>
      !manifest.peerDependencies?.electron && (startsApp || (manifest.private === true && !commands.some(onlyTests)));
    for (const pkg of packagesWith(context.tools, 'electron').filter(isApp)) readApp(pkg, context);
  },
};
