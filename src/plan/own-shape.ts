// The exports of a module that makes its own value, as opposed to a barrel.
import type { Member } from '../model/facts/index.js';
import type { Module, Shape } from '../model/plan.js';
import { isPublic, isStarted, memberOf, usesOf } from '../model/queries.js';
import { isVariableName } from '../support/identifiers.js';
import type { Demand } from './demand.js';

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

const isRecordFor = (module: Module, { takesMembers, object }: Demand): boolean =>
  module.facts.exports.isRecord && (!memberOf(module, 'default') || (takesMembers && !object));

const isEmptyValueSeen = (module: Module): boolean =>
  module.importers.some(({ load }) => load.kind !== 'resolve') || (isPublic(module) && !isStarted(module));

/** Whether some member is a method, as in `exports.add = function () { this.save(); }`, and is called as one. */
function needsThis(module: Module, { methods }: Demand, isPassedOn: boolean): boolean {
  const { members, selfMethods } = module.facts.exports;
  const hasFactory = module.facts.traits.makesMethods || module.edges.some(({ to }) => to?.facts.traits.makesMethods);
  const isCalled = (name: string): boolean => methods.has(name) || methods.has('*') || selfMethods.includes(name);
  // Code that we cannot see may call it. A capital shows a constructor, which brings its own `this`.
  const mayBeCalled = ({ name, value }: Member): boolean =>
    (isPassedOn || (value.usesThis === true && module.importers.length === 0)) && !/^[A-Z]/.test(name);
  return members.some(
    (it) => (it.value.usesThis || (it.value.made && hasFactory)) && (isCalled(it.name) || mayBeCalled(it)),
  );
}

/** Whether named exports beside an object of them all are exact, and read better than the object alone. */
function gainsFromBoth({ facts: { exports }, inCycle }: Module, demand: Demand): boolean {
  if (demand.changed.size > 0) return false;
  // The parts of a cycle can take each other from an index only by name.
  if (inCycle) return exports.members.some(({ value }) => value.load !== undefined) && !exports.readsItself;
  if (exports.readsItself) return false;
  // A literal stays in one piece, unless it is short lines that outside code imports by name.
  const isListOfVariables = exports.members.every(({ value }) => value.kind === 'identifier');
  const isFlat = exports.members.every(({ value }) => value.load !== undefined || value.kind === 'identifier');
  return (
    exports.form === 'members' ||
    (demand.asked.length > 0 && isFlat && !isListOfVariables && !exports.literalDeclaration)
  );
}

/** Whether a member keeps the value that it has when the module has loaded. */
export function isSettled(module: Module, name: string, demand: Demand | undefined): boolean {
  const { facts, shape } = module;
  const isChanged = facts.exports.unsettled.some((it) => it === name || it === '*');
  if (isChanged || demand?.changed.has(name) || demand?.changed.has('*')) return false;
  return shape?.style === 'forward' || shape?.style === 'spread' || memberOf(module, name) !== undefined;
}

export function isOwnVariable(module: Module, name: string): boolean {
  const { value } = memberOf(module, name) ?? {};
  return value?.kind === 'identifier' && value.settled === true;
}

/** A name that needs a made-up variable reads worse than a destructuring in the importer. */
function isWorthExporting(module: Module, name: string): boolean {
  const { topLevelNames, freeNames } = module.facts;
  const isFree = isVariableName(name) && !topLevelNames.includes(name) && !freeNames.includes(name);
  return name !== 'default' && (isOwnVariable(module, name) || isFree);
}
