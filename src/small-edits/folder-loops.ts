// Turns the `require` in an entry's `for (const file of fs.readdirSync(dir)) require(path.join(dir, file))` into
// `await import()`, so that the file needs no bridge.
import { accessOn, endOf, startOf } from '../analyze/syntax/nodes.js';
import { changeOf, editsOf } from '../integrations/mocks/changes.js';
import { awaitBefore, AwaitPlacer } from '../integrations/mocks/await-placer.js';
import { editsIn, requireCallOf, sourceOf } from '../integrations/sources.js';
import type { OfferContext } from '../integrations/types.js';
import type { Alternative, SmallEdit } from '../model/approach.js';
import { type Edge, isConverted, type Module } from '../model/plan.js';
import { looksLikeTest } from '../model/queries.js';
import type { Edit } from '../model/text.js';
import { Awaits } from '../plan/awaits.js';
import { Effects } from '../plan/effects/index.js';
import type { Project } from '../project/index.js';
import { groupBy } from '../support/collections.js';
import { once } from '../support/lazily.js';
import { folderOf } from '../support/paths.js';
import { insert, replace } from '../text/edits.js';
import { builtinFunction } from '../integrations/builtin-functions.js';

/** Whether each name has its extension, as `import()` needs, and is a file of one folder that becomes an ES module. */
function loadsListedFiles(edge: Edge): boolean {
  const { load, candidates, isClosed, how } = edge;
  const isPlain = load.kind === 'require' && load.timing === 'load' && !load.site?.guard && !load.site?.bridged;
  const isFlat = (): boolean => new Set(candidates.map(({ path }) => folderOf(path))).size === 1;
  const converts = (it: Module): boolean =>
    isConverted(it) && it.origin === 'commonjs' && !/(^|\/)index\.\w+$/.test(it.path);
  return how === 'require' && isClosed && isPlain && hasExtension(edge) && isFlat() && candidates.every(converts);
}

/** The name ends in `.js`, or comes from `fs.readdirSync` and the file does not cut extensions off. */
const hasExtension = ({ load: { suffix }, from: { facts } }: Edge): boolean =>
  suffix === ''
    ? facts.traits.extensionUse !== 'strips' && facts.mentions.some(({ role }) => role === 'list')
    : suffix?.endsWith('.js') === true;

function smallEditFor(project: Project, module: Module, edges: Edge[]): SmallEdit[] {
  const source = sourceOf(project, module);
  const header: Edit[] = [];
  const changes = edges.map((edge) => {
    const call = source && requireCallOf(source, edge);
    const [name] = call?.node.arguments ?? [];
    const awaitChanges = source && call && new AwaitPlacer(project).around(source, call);
    // Only a loop at the top level keeps its order with the code after it.
    if (!source || !call || !name || !awaitChanges?.some(({ waitsAtTop }) => waitsAtTop)) return undefined;
    const isRelative = /^['"`]\./.test(source.text.slice(startOf(name)));
    // `import()` takes a URL, and would reject a Windows path such as `C:\app\a.js`.
    const asUrl = isRelative
      ? []
      : [
          insert(startOf(name), `${builtinFunction(source, 'url', 'pathToFileURL', header)}(`),
          insert(endOf(name), ').href'),
        ];
    const callee = { start: startOf(call.node.callee), end: endOf(call.node.callee) };
    const isUsed = edge.load.site?.bare === undefined || accessOn(call) !== undefined;
    return [
      ...awaitChanges,
      awaitBefore(source, call, isUsed ? '.default' : ''),
      changeOf(source, replace(callee, 'import'), ...asUrl),
    ];
  });
  if (!source || !changes.every((it) => it !== undefined)) return [];
  const finding = { code: 'loop-awaits-import', file: module.path, at: edges[0]?.load.span.start } as const;
  return [{ edits: editsIn(source, [...header, ...editsOf(source, changes.flat())]), finding }];
}

export function awaitFolderLoops({ project, plan }: OfferContext): Alternative[] {
  const modules = [...plan.modules.values()];
  const awaits = once(() => new Awaits(new Effects(modules.filter(({ status }) => status !== 'data'))));
  const loops = modules
    .filter((it) => isConverted(it) && !it.typed && !looksLikeTest(it))
    .flatMap(({ edges }) => edges.filter(loadsListedFiles))
    .filter(({ from, load }) => awaits().allowsWaitingUpTo(from, load.span.end));
  return [
    {
      id: 'folder-loops',
      smallEdits: [...groupBy(loops, ({ from }) => from)].flatMap(([module, edges]) =>
        smallEditFor(project, module, edges),
      ),
    },
  ];
}
