// Picks the exports of a module that makes its own value, as opposed to one that only re-exports others.
import type { Member } from '../model/facts/index.js';
import type { Module, Shape } from '../model/plan.js';
import { isPublic, isStarted, memberOf, usesOf } from '../model/queries.js';
import { isVariableName } from '../support/identifiers.js';
import type { Demand } from './demand.js';

/** Named exports where they are exact. Otherwise a default export, with the names that importers ask for beside it. */
export function ownShape(module: Module, demand: Demand): Shape {
  const { exports, exportEquals } = module.facts;
  const isEmpty = exports.form === 'none' && !exportEquals;
  const needsObject = demand.object && (!isEmpty || isEmptyValueSeen(module));
  const names = exports.members.map(({ name }) => name);
  const isRecord =
    isRecordFor(module, demand) &&
    !exportEquals &&
    !needsThis(module, demand, needsObject) &&
    [...demand.promised].every((name) => memberOf(module, name));
  if (isRecord && !needsObject) return { style: 'named', hasDefault: false, names, requireValue: false };
  if (isRecord && !isEmpty && gainsFromBoth(module, demand))
    return { style: 'named', hasDefault: true, names, requireValue: demand.requiredWhole };
  return {
    style: 'default',
    hasDefault: true,
    names: demand.asked.filter(
      (name) => demand.promised.has(name) || (isSettled(module, name, demand) && isWorthExporting(module, name)),
    ),
    requireValue: demand.isRequired,
    staysNameless: module.importers.flatMap(usesOf).some(({ reads }) => reads.includes('name')),
  };
}

/** Whether each member can be a named export. One called `default` can only if a tool takes it so, as gulp does. */
const isRecordFor = (module: Module, { takesMembers, object }: Demand): boolean =>
  module.facts.exports.isRecord && (!memberOf(module, 'default') || (takesMembers && !object));

/** A file that exports nothing still gave `require` an empty object. Whether any code may get hold of that. */
const isEmptyValueSeen = (module: Module): boolean =>
  module.importers.some(({ load }) => load.kind !== 'resolve') || (isPublic(module) && !isStarted(module));

/** Whether some member is a method, as in `exports.add = function () { this.save(); }`, and is called as one. */
function needsThis(module: Module, { methods }: Demand, isPassedOn: boolean): boolean {
  const { members, selfMethods } = module.facts.exports;
  // `exports.add = makeMethod()` may be a method too, if this file or one that it loads has such a factory.
  const hasFactory =
    module.facts.traits.returnsMethods || module.edges.some(({ to }) => to?.facts.traits.returnsMethods);
  const isCalled = (name: string): boolean => methods.has(name) || methods.has('*') || selfMethods.includes(name);
  // Code that we cannot see may call it. A capital letter suggests a constructor, which brings its own `this`.
  const mayBeCalled = ({ name, value }: Member): boolean =>
    (isPassedOn || (value.usesThis === true && module.importers.length === 0)) && !/^[A-Z]/.test(name);
  return members.some(
    (it) => (it.value.usesThis || (it.value.made && hasFactory)) && (isCalled(it.name) || mayBeCalled(it)),
  );
}

/** Whether named exports beside a default object of them all are exact, and read better than the object alone. */
function gainsFromBoth({ facts: { exports }, inCycle }: Module, demand: Demand): boolean {
  if (demand.changed.size > 0) return false;
  // An index of `exports.Shape = require('./shape')` lines: in a cycle, its names are ready before its object is.
  if (inCycle) return exports.members.some(({ value }) => value.load !== undefined) && !exports.readsItself;
  if (exports.readsItself) return false;
  // `module.exports = { … }` stays in one piece.
  // The exception is an index, `{ a: require('./a'), b }`, whose names are asked for.
  const isListOfVariables = exports.members.every(({ value }) => value.kind === 'identifier');
  const isFlat = exports.members.every(({ value }) => value.load !== undefined || value.kind === 'identifier');
  return (
    exports.form === 'members' ||
    (demand.asked.length > 0 && isFlat && !isListOfVariables && !exports.literalDeclaration)
  );
}

/** Whether a member keeps the value that it has when the module has loaded. */
export function isSettled(module: Module, name: string, demand: Demand | undefined): boolean {
  const { shape } = module;
  if (isWrittenLater(module, name, demand) || demand?.changed.has('*')) return false;
  return shape?.style === 'forward' || shape?.style === 'spread' || memberOf(module, name) !== undefined;
}

/** Whether a function of the file, or an importer, may assign to this name, which need not be there at first. */
export function isWrittenLater({ facts }: Module, name: string, demand: Demand | undefined): boolean {
  const { form, unsettled } = facts.exports;
  // In the general form, writes to the exports are not tracked.
  return form === 'general' || unsettled.some((it) => it === name || it === '*') || demand?.changed.has(name) === true;
}

/** Whether a member is a top-level variable that keeps its value, as in `module.exports = { parse }`. */
export function isOwnVariable(module: Module, name: string): boolean {
  const { value } = memberOf(module, name) ?? {};
  return value?.kind === 'identifier' && value.settled === true;
}

/** An export that needs a made-up variable, as in `export { parse2 as parse }`, reads worse than destructuring does. */
function isWorthExporting(module: Module, name: string): boolean {
  const { topLevelNames, freeNames } = module.facts;
  const isFree = isVariableName(name) && !topLevelNames.includes(name) && !freeNames.includes(name);
  return name !== 'default' && (isOwnVariable(module, name) || isFree);
}
