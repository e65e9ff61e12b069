// Handles code that runs outside the module graph: functions that are sent elsewhere as text, and required scripts with
// an unknown extension.
import { guessedLoads } from '../analyze/loads/text-loads.js';
import { AS_COMMONJS } from '../model/claims.js';
import type { Touch } from '../model/facts/index.js';
import { findingAt, memberOf } from '../model/queries.js';
import type { Span } from '../model/text.js';
import { contains } from '../text/edits.js';
import { byCode, type DraftGraph, type DraftModule } from './draft.js';

/**
 * A function that is sent as text, as in `new Worker('(' + job + ')()', { eval: true })`, cannot see its file's imports
 * or use `import.meta`. So its requires stay in place, and a use of `__dirname` keeps the file CommonJS.
 */
export function keepSentFunctionsWhole(graph: DraftGraph): void {
  for (const module of graph.live()) {
    for (const span of module.facts.sentAsText) keepWhole(graph, module, span);
    for (const event of module.facts.effects.units.flatMap(({ events }) => events)) {
      const to = event.kind === 'touch' && event.isText ? module.edges[event.load]?.to : undefined;
      const span = to && functionMeantBy(event as Touch, to, graph.project.files.textOf(to.path));
      if (span) keepWhole(graph, to, span);
    }
  }
}

/** Where `to` defines the exported function that another file turns into text. */
function functionMeantBy({ names: [name] }: Touch, to: DraftModule, text: string): Span | undefined {
  if (to.facts.traits.esm) {
    const local = to.facts.esmExports.locals.find(([exported]) => exported === name)?.[1];
    const head =
      name === 'default' && local === undefined
        ? 'export default '
        : `(export (default )?)?(const ${local} = |(?=(async )?function ${local}\\b))`;
    const declaration = new RegExp(`^${head}(async )?(function\\b|\\()`);
    return to.facts.statements.find(({ start }) => declaration.test(text.slice(start, start + 200)));
  }
  if (name === undefined || name === 'toString') return to.facts.exports.assignment?.value.code;
  const member = memberOf(to, name);
  return member?.method ? member.span : member?.value.code;
}

function keepWhole(graph: DraftGraph, module: DraftModule, span: Span): void {
  for (const edge of module.edges)
    if (edge.load.kind === 'require' && contains(span, edge.load.span))
      edge.needsRequire = findingAt(edge, 'sent-as-text');
  const global = module.facts.globals.find((it) => it.kind !== 'require' && contains(span, it));
  if (global)
    graph.claim(module, byCode(module), { ...AS_COMMONJS, because: { code: 'sent-as-text', at: global.start } });
}

/**
 * `require('./.apprc')` runs that file as CommonJS, whatever its extension. It is never edited, so the modules that it
 * requires must keep their names and their values for `require`.
 */
export function followUnnamedScripts(graph: DraftGraph): void {
  const { files, resolver } = graph.project;
  const edges = graph.live().flatMap((module) => module.edges);
  const scripts = new Set(
    edges.flatMap(
      ({ to, target, load }) => (!to && load.kind === 'require' && target?.kind === 'project' && target.path) || [],
    ),
  );
  for (const file of scripts)
    for (const { specifier = '' } of /\.(json|node)$/.test(file) ? [] : guessedLoads(files.read(file) ?? '')) {
      const { kind, path } = resolver.resolve(file, specifier);
      const module = kind === 'project' ? graph.at(path) : undefined;
      if (kind === 'project' && path && !module) scripts.add(path);
      if (!module) continue;
      const by = { tool: file, file };
      graph.claim(module, by, { kind: 'loads', role: 'plugin', how: 'require', takes: 'value' });
      graph.claim(module, by, { kind: 'names', needs: 'forwarder' });
    }
}
