// Converts a bootstrap script: one that only says `require('ts-node/register'); require('./src/main');`.
import type { SurveyedEdge, SurveyedModule } from '../../../../model/graph.js';
import { findingAt, isOrphan } from '../../../../model/queries.js';
import { folderOf, inFolder, relativeSpecifier } from '../../../../support/paths.js';
import { writeOwnCode } from '../../../own-code.js';
import type { FilesContext, ReviewContext } from '../../../types.js';
import { registerCode } from '../../../typescript-runtime/helpers.js';
import { esmRuntimeOf, isHook, loaderName } from '../../../typescript-runtime/runtime.js';

const REGISTER_FILE = 'ts-node.register.mjs';

const hookEdgeOf = <Edge extends SurveyedEdge>(edges: readonly Edge[]): Edge | undefined =>
  edges.find(({ load }) => load.kind === 'require' && isHook(load.specifier));

/** Whether a script holds nothing but bare requires, and is only ever started, so that it may use top-level `await`. */
function isBootstrapScript(module: SurveyedModule): boolean {
  const { edges, facts, claims, host, status, typed } = module;
  const onlyLoads =
    edges.every(({ load }) => load.site?.bare && load.timing === 'top') && facts.statements.length === edges.length;
  const isOnlyStarted = claims.every((it) => it.kind !== 'loads' && (it.kind !== 'names' || it.needs === 'edit'));
  return onlyLoads && isOnlyStarted && isOrphan(module) && status === 'open' && !typed && host.topLevelAwait;
}

/**
 * The hook becomes an import of a helper file that registers ts-node's loader. The project's own files are then loaded
 * with `await import()`, since a static import would be resolved before the loader is there.
 */
export function planBootstrapScripts({ modules, amend, describePackage }: ReviewContext): void {
  for (const module of modules.values()) {
    const hook = hookEdgeOf(module.edges);
    if (!hook || !isBootstrapScript(module)) continue;
    const specifier = relativeSpecifier(folderOf(module.path), inFolder(module.pkg.folder, REGISTER_FILE));
    amend(hook, { provided: { specifier } });
    describePackage({ tool: 'ts-node', file: module.path }, module.pkg.folder, { runsSources: true });
    for (const edge of module.edges.filter(({ to }) => to))
      amend(edge, {
        mustStay: { ...findingAt(edge, 'load-order'), otherAt: hook.load.span.start },
        waiting: { edits: [], isOnlyWay: true },
      });
  }
}

/** Writes that helper file where it is needed, and returns the paths. */
export function writeBootstrapHelpers(context: FilesContext): string[] {
  return [...context.plan.modules.values()].flatMap(({ edges, pkg }) => {
    const hook = hookEdgeOf(edges);
    if (!hook?.provided || hook.how === 'require') return [];
    const runtime = esmRuntimeOf(context, pkg);
    const loader = loaderName(runtime, hook.load.specifier?.endsWith('transpile-only') === true);
    const path = inFolder(pkg.folder, REGISTER_FILE);
    writeOwnCode(context, path, registerCode(loader, [], runtime.keepsHook));
    return path;
  });
}
