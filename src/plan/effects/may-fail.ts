// Whether a read such as `config.s3.bucket` may throw, because nothing shows that `config.s3` is there.
import type { Contents, ExportFacts, Touch } from '../../model/facts/index.js';
import type { Edge, Module } from '../../model/plan.js';
import { memberOf } from '../../model/queries.js';

export const mayFail = (edge: Edge, { needs }: Touch): boolean => needs !== undefined && !edgeHolds(edge, needs, 0);

/** Whether an edge's target is sure to have a value at a path of members. A package is trusted to have it. */
function edgeHolds({ to, outside }: Edge, path: readonly string[], depth: number): boolean {
  if (to) return depth < 8 && moduleHolds(to, path, depth + 1);
  return outside?.data === undefined || dataHolds(outside.data(), path);
}

function moduleHolds(module: Module, path: readonly string[], depth: number): boolean {
  const [name, ...rest] = path;
  if (name === undefined) return true;
  const { exports, esmExports, traits } = module.facts;
  // A name that is only re-exported is taken to be there, with nothing known of its members.
  if (traits.esm) return holds(esmExports.contents?.get(name) ?? 'unknown', rest);
  return name === 'default' && !memberOf(module, name)
    ? moduleHolds(module, rest, depth)
    : valueHolds(module, exports, path, depth);
}

function valueHolds(module: Module, exports: ExportFacts, path: readonly string[], depth: number): boolean {
  const [name = '', ...rest] = path;
  const member = memberOf(module, name)?.value;
  const value = member ?? exports.assignment?.value;
  const inside = member ? rest : path;
  const forwarded = value?.load === undefined ? undefined : module.edges[value.load];
  if (forwarded && !forwarded.load.site?.member) return edgeHolds(forwarded, inside, depth);
  return value !== undefined && holds(value.contents, inside);
}

function holds(contents: Contents | undefined, path: readonly string[]): boolean {
  const [name, ...rest] = path;
  if (contents === undefined || contents === 'maybe-null') return false;
  if (contents === 'all' || name === undefined) return true;
  return contents !== 'unknown' && holds(contents.get(name), rest);
}

const dataHolds = (data: unknown, path: readonly string[]): boolean =>
  path.reduce((it, name) => (it as Record<string, unknown> | null | undefined)?.[name] ?? undefined, data) !==
  undefined;
