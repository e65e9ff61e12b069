// Offers other ways to run Jest's suites once there is a first plan. The runner plans again with each, and keeps it if
// that helps.
import { memberName, statementSpan } from '../../../../analyze/syntax/nodes.js';
import { editSettings } from '../../../../formats/settings/index.js';
import type { Alternative, SmallEdit } from '../../../../model/approach.js';
import { chainOf } from '../../../../model/blockers.js';
import type { Finding } from '../../../../model/diagnostics/catalog.js';
import { isHeld } from '../../../../model/plan.js';
import { editBetween } from '../../../../text/edits.js';
import { editsOf, removalOf } from '../../../mocks/changes.js';
import { editsIn, sourceOf } from '../../../sources.js';
import type { OfferContext } from '../../../types.js';
import { compilerFor } from './babel-plugins.js';
import { type JestConfig, jestConfigsOf } from './configs.js';
import { mayMock } from './mocks/calls.js';
import { liftMocksOutOfGroups } from './mocks/in-groups.js';
import { explicitAutomocks } from './mocks/automock-setting.js';
import { modeOf, NATIVE_SUITES } from './mode.js';
import { canRunNatively } from './native.js';
import { flagBreaksSibling } from './shared-run.js';
import { suitesOf } from './suites.js';
import { transformersOf } from './transformers.js';

const LIFTED_MOCKS = 'jest-mocks-above-describe';

export function offerAlternatives(context: OfferContext): Alternative[] {
  const configs = jestConfigsOf(context.tools).filter((it) => suitesOf(it, context.project).length > 0);
  const inMode = (...modes: string[]): JestConfig[] =>
    configs.filter((it) => modes.includes(modeOf(it, context.project)));
  const compiled = inMode('compiled');
  const isMixed = configs.some((it) => flagBreaksSibling(it, context.project, context.plan.graph.modules));
  // `--experimental-vm-modules` holds for all the projects of a run, so all must be able to switch.
  const canSwitch = compiled.length > 0 && compiled.every((it) => canRunNatively(it, context, isMixed));
  const native = canSwitch ? [{ id: NATIVE_SUITES }] : [];
  return [
    ...cacheEdits(configs, context),
    ...(isMixed ? native : []),
    ...suiteEdits(inMode('native'), context),
    ...inMode('native').flatMap((config) => explicitAutomocks(config, context) ?? []),
    ...compiling(inMode('native', 'commonjs'), context),
    ...(isMixed ? [] : native),
  ];
}

/** Removes `delete require.cache[path]` from tests. It did nothing there: Jest has a module registry of its own. */
function cacheEdits(configs: JestConfig[], { project, plan }: OfferContext): Alternative[] {
  const suites = new Set(configs.flatMap((config) => suitesOf(config, project)));
  const smallEdits = [...suites].flatMap((path): SmallEdit[] => {
    const module = plan.graph.modules.get(path);
    const source =
      module && project.files.textOf(path).includes('delete require.cache') ? sourceOf(project, module) : undefined;
    const statements = (source?.tree.free.get('require') ?? []).flatMap(({ parent }) => {
      const deletion = parent?.parent?.parent;
      const isDeletion = deletion?.node.type === 'UnaryExpression' && deletion.node.operator === 'delete';
      return isDeletion &&
        memberName(parent?.node) === 'cache' &&
        deletion.parent?.parent?.node.type === 'BlockStatement'
        ? deletion.parent.node
        : [];
    });
    const edits = source
      ? editsIn(
          source,
          statements.map((it) => removalOf(source, statementSpan(it, source.text))),
        )
      : [];
    return edits[0] ? [{ edits, finding: { code: 'cache-deletion-removed', file: path, at: edits[0].start } }] : [];
  });
  return smallEdits.length > 0 ? [{ id: 'jest-cache', smallEdits }] : [];
}

/** Moves the mocks in the body of a `describe` above it, where `await import()` can follow them. */
function suiteEdits(configs: JestConfig[], { project, plan }: OfferContext): Alternative[] {
  const smallEdits = [...new Set(configs.flatMap((config) => suitesOf(config, project)))].flatMap(
    (path): SmallEdit[] => {
      const module = plan.graph.modules.get(path);
      const source =
        module?.origin === 'commonjs' && mayMock(project.files.textOf(path)) ? sourceOf(project, module) : undefined;
      const changes = source && liftMocksOutOfGroups(source);
      if (!changes) return [];
      const edits = editsIn(source, editsOf(source, changes));
      return [{ edits, finding: { code: 'mocks-moved', file: path, at: changes[0]?.lifts?.start ?? edits[0]?.start } }];
    },
  );
  return smallEdits.length > 0 ? [{ id: LIFTED_MOCKS, smallEdits }] : [];
}

/**
 * Adds a transformer that compiles to CommonJS, if Jest keeps shipped code from converting. Jest cannot `require` an ES
 * module, so without one, a suite that stays CommonJS keeps all that it loads CommonJS too.
 */
function compiling(configs: JestConfig[], { project, plan }: OfferContext): Alternative[] {
  const isForJest = ({ tool, code }: Finding): boolean => tool === 'Jest' || code === 'jest-mock';
  if (
    ![...plan.modules.values()].some(
      (it) => it.isShipped && isHeld(it) && it.cause && chainOf(it.cause).some(isForJest),
    )
  )
    return [];
  const texts = new Map<string, [text: string | undefined, compiler: string]>();
  for (const config of configs) {
    const { file, keys } = config;
    const [name, entry] = compilerFor(config) ?? [];
    const [before = project.files.textOf(file)] = texts.get(file) ?? [];
    const key = transformersOf(config).find(({ kind }) => kind === 'babel')?.key ?? '\\.[cm]?jsx?$';
    if (name === undefined) return [];
    texts.set(file, [editSettings(file, before, [...keys, 'transform', key], entry), name]);
  }
  const smallEdits = [...texts].flatMap(([file, [text, name]]): SmallEdit[] => {
    const edit = text === undefined ? undefined : editBetween(project.files.textOf(file), text);
    return edit
      ? [{ edits: [{ ...edit, file }], finding: { code: 'jest-now-compiles', file, at: edit.start, details: [name] } }]
      : [];
  });
  return smallEdits.length > 0 && smallEdits.length === texts.size
    ? [{ id: 'jest-compiled', smallEdits, mustFreeFiles: true, obviates: [LIFTED_MOCKS] }]
    : [];
}
