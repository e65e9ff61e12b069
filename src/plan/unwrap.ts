// `require` of an ES module gives its namespace. To "unwrap" is to write `require('./a.js').default`, which spares the
// module a `"module.exports"` export.
import { type Constraints, type Edge, isConverted, isRequired, type Module } from '../model/plan.js';
import { isComputed, passesRequireOn, targetsOf } from '../model/queries.js';

const isMocked = ({ load: { mockKind } }: Edge): boolean => mockKind !== undefined && mockKind !== 'reimport';

/** The require may get a stub, as under proxyquire or `jest.mock()`. A stub is the whole result, with no `default`. */
const mayMeetStubs = ({ from, to, standIn }: Edge): boolean =>
  standIn !== undefined ||
  (!from.host.compiled && (from.cause?.code === 'reloaded' || to?.importers.some(isMocked) === true));

/** Whether a require can be made to take the default export. */
export function mayUnwrap(edge: Edge, { keepsRequires }: Constraints): boolean {
  const { from, to, load } = edge;
  if (!isRequired(edge) || load.kind !== 'require' || from.status === 'ignored' || mayMeetStubs(edge)) return false;
  if (to && (from.host.onlyBundled || from.host.compiled)) return true;
  if (keepsRequires || from.status !== 'open' || from.facts.failure || from.host.requireEsm === 'none') return false;
  return (
    to !== undefined ||
    (edge.isClosed &&
      edge.candidates.every(
        (it) => it === from || (isConverted(it) && it.origin === 'commonjs' && !it.importers.some(isMocked)),
      ))
  );
}

/** Whether every computed require of a file can take `.default`, and the file uses `require` in no other way. */
export function unwrapsAll(loader: Module, constraints: Constraints): boolean {
  const computed = loader.edges.filter(isComputed);
  return !passesRequireOn(loader) && computed.length > 0 && computed.every((edge) => mayUnwrap(edge, constraints));
}

/**
 * Whether a require does get `.default`, now that the shapes are known. It must not where Node returns the value
 * itself, through a `"module.exports"` export.
 */
export function unwraps(edge: Edge, constraints: Constraints): boolean {
  const { from, load } = edge;
  if (!mayUnwrap(edge, constraints) || load.site?.bare) return false;
  const isNode = from.host.requireEsm === 'value';
  const targets = targetsOf(edge).filter((it) => it !== from);
  return (
    targets.length > 0 &&
    targets.every(({ shape }) => shape?.hasDefault && shape.style !== 'merged' && !(isNode && shape.requireValue))
  );
}
