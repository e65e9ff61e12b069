// Describes a file's CommonJS exports: how they are assigned, their members, and every other use of them. The plan
// picks the export shape from this. `isRecord` stays true while the exports are a fixed list of names, each set once,
// and so could be named exports.
import type * as t from '@babel/types';
import type { ExportFacts, ExportsReference, Hazard, Member } from '../../model/facts/index.js';
import { itemAt } from '../../support/collections.js';
import type { LoadCollector } from '../loads/collector.js';
import { needsSloppyThis, sloppyMethods } from '../sloppy/this.js';
import { readOnlyNames } from '../sloppy/writes.js';
import { accessOn, callOf, isMember, isShorthand, isWritten, memberName, spanOf, startOf } from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import { type Binding, findInCode, lookup, type Path, type Tree, visibleNames } from '../syntax/tree.js';
import { type AssignmentChain, chainsOf, textAround } from './assignments.js';
import { alwaysAssigns, type ExportsPlace, findForm, type Form } from './form.js';
import { readLiteral, spreadRequires } from './literal.js';
import { describeValue } from './value.js';
import { closureOf, isFreezeCall, definitionOf } from './definition.js';

/** Names that would mean something else as the name of an ES export. */
const SPECIAL_NAMES = new Set(['__esModule', 'module.exports']);

export interface ExportAnalysis {
  facts: ExportFacts;
  hazards: Hazard[];
  /** For the effect analysis: the mentions of the exports, the variable that is their value, and its literal. */
  mentions: Path[];
  variable: Binding | undefined;
  value: t.Node | undefined;
  literal: t.ObjectExpression | undefined;
}

export function emptyExports(): ExportFacts {
  const lists = { redundant: [], members: [], references: [], unsettled: [], selfMethods: [] };
  const flags = {
    isRecord: true,
    readsItself: false,
    split: false,
    redeclares: false,
    alwaysAssigned: false,
    transpiled: false,
  };
  return { form: 'none', ...lists, ...flags, visible: [], sloppyThis: [], frozen: [], readOnly: [] };
}

/** Every `module.exports`, `exports` and, in CommonJS, top-level `this`, in source order. */
function findExportsPlaces(tree: Tree, thisIsExports: boolean): ExportsPlace[] {
  const throughModule = (tree.free.get('module') ?? [])
    .flatMap((path) => accessOn(path) ?? [])
    .filter(({ node }) => memberName(node) === 'exports')
    .map((path): ExportsPlace => ({ path, via: 'module' }));
  const direct = [...(tree.free.get('exports') ?? []), ...(thisIsExports ? tree.topLevelThis : [])];
  const all = [...throughModule, ...direct.map((path): ExportsPlace => ({ path, via: 'exports' }))];
  return all.sort((a, b) => startOf(a.path.node) - startOf(b.path.node));
}

export function analyzeExports(
  collector: LoadCollector,
  thisIsExports: boolean,
  isFolded: (path: Path) => boolean,
): ExportAnalysis {
  const { tree } = collector;
  const mentions = findExportsPlaces(tree, thisIsExports).filter(({ path }) => !isFolded(path));
  const chains = mentions.length > 0 ? tree.statements.flatMap((path) => chainsOf(path, tree.text)) : [];
  return new ExportsAnalyzer(collector, findForm(mentions, chains, tree)).read(mentions, chains);
}

class ExportsAnalyzer {
  private readonly facts = emptyExports();
  private readonly hazards: Hazard[] = [];
  private readonly byName = new Map<string, Member>();
  /** The `exports` of each `exports.x = …` that became a member. */
  private readonly defining = new Set<t.Node>();
  private literal: t.ObjectExpression | undefined;
  private readonly collector: LoadCollector;
  private readonly form: Form;

  constructor(collector: LoadCollector, form: Form) {
    this.collector = collector;
    this.form = form;
  }

  read(direct: ExportsPlace[], chains: AssignmentChain[]): ExportAnalysis {
    const { facts, form, hazards } = this;
    const own = [form.assignment, form.aliasChain, ...form.redundant].flatMap((it) =>
      it ? [...it.targets, it.value] : [],
    );
    const aliases = (form.variable?.references ?? []).map((path): ExportsPlace => ({ path, via: 'alias' }));
    const mentions = [...direct, ...aliases].filter(({ path }) => !own.includes(path.node));
    facts.form = form.form;
    facts.redundant = form.redundant.map(({ statement }) => statement);
    if (form.aliasChain && form.variable)
      facts.alias = { name: form.variable.name, statement: form.aliasChain.statement };
    if (form.assignment) this.readAssignment(form.assignment, chains);
    if (form.form === 'general') this.readGeneral(direct);
    else this.readMembers(chains, new Set(mentions.map(({ path }) => path.node)));
    facts.references = mentions.map((mention) => this.readReference(mention));
    facts.readOnly = [...readOnlyNames(this.collector.tree)];
    // The member list may be incomplete, as after `Object.assign(exports, { run() {} })`, so take every method.
    if (!facts.isRecord || (form.assignment && !this.literal))
      facts.sloppyThis.push(...sloppyMethods(this.collector.tree));
    facts.visible = [...new Set(direct.flatMap(({ path }) => visibleNames(path.scope)))];
    // Babel and tsc write `Object.defineProperty(exports, '__esModule', { … })` or `exports.__esModule = true`.
    facts.transpiled =
      direct.length > 0 && findInCode(this.collector.tree, /['".]__esModule['"]?\s*(,\s*\{|=[^=])/) !== undefined;
    return {
      facts,
      hazards,
      mentions: direct.map(({ path }) => path),
      variable: form.variable,
      value: form.assignment?.value,
      literal: this.literal,
    };
  }

  /** Reads `module.exports = value`, with the members if the value is an object literal. */
  private readAssignment(chain: AssignmentChain, chains: AssignmentChain[]): void {
    const { statement, value, variable } = chain;
    const { facts, collector } = this;
    const described = describeValue(value, collector);
    facts.assignment = { statement, value: described, variable: variable?.name, synced: this.form.synced === true };
    if (variable) facts.assignment.targets = textAround(chain, described);
    this.noteHazardsOf('', value);
    const declaration = variable ? undefined : this.declarationAmong(chains);
    const source = declaration?.value ?? value;
    if (source.type !== 'ObjectExpression' || source.extra?.parenthesized) return void (facts.isRecord = false);
    if (declaration) facts.literalDeclaration = { statement: declaration.statement, literal: spanOf(source) };
    else if (!variable) facts.assignment.spreads = spreadRequires(source, collector);
    this.literal = source;
    const { members, complete, unsettled } = readLiteral(source, collector);
    facts.isRecord &&= complete;
    facts.unsettled.push(...unsettled);
    for (const [member, node] of members) this.addMember(member, node);
  }

  /** The statement `const api = …`, in a file with `module.exports = api`. */
  private declarationAmong(chains: AssignmentChain[]): AssignmentChain | undefined {
    const name = this.form.variable?.declarations[0]?.node;
    return name && chains.find(({ variable, alone, targets }) => variable === name && alone && targets.length === 0);
  }

  /** Reads each top-level `exports.name = value`. */
  private readMembers(chains: AssignmentChain[], objects: Set<t.Node>): void {
    for (const chain of chains) {
      const { targets, value: node, variable, alone, statement: span } = chain;
      const names = targets.map((target) =>
        isMember(target) && objects.has(target.object) ? memberName(target) : undefined,
      );
      if (!targets[0] || names.includes(undefined)) continue;
      const value = describeValue(node, this.collector);
      for (const target of targets) if (isMember(target)) this.defining.add(target.object);
      for (const name of names as string[]) {
        const member: Member = { name, span, value, form: variable ? 'declarator' : 'statement' };
        if (variable) member.variable = { name: variable.name, alone, targets: textAround(chain, value) };
        this.addMember(member, node);
      }
      const isReassigned = variable && lookup(this.collector.tree.top, variable.name)?.references.some(isWritten);
      if (isReassigned) this.facts.isRecord = false;
    }
  }

  private addMember(member: Member, node: t.Node): void {
    const { facts } = this;
    if (this.byName.has(member.name)) facts.unsettled.push(member.name);
    if (this.byName.has(member.name) || SPECIAL_NAMES.has(member.name)) facts.isRecord = false;
    this.byName.set(member.name, member);
    facts.members.push(member);
    this.noteHazardsOf(member.name, node);
    for (const access of closureOf(node, this.collector.tree)?.thisReferences.map(accessOn) ?? []) {
      if (access && isWritten(access)) facts.unsettled.push(memberName(access.node) ?? '*');
    }
  }

  /** Notes an export that needs sloppy mode's `this`, or is frozen. The empty name is `module.exports` itself. */
  private noteHazardsOf(name: string, node: t.Node): void {
    const closure = closureOf(node, this.collector.tree);
    if (closure && needsSloppyThis(closure)) this.facts.sloppyThis.push(name);
    if (isFreezeCall(definitionOf(node, this.collector.tree))) this.facts.frozen.push(name);
  }

  private readReference({ path, via }: ExportsPlace): ExportsReference {
    const reference: ExportsReference = { ...spanOf(path.node), via };
    if (isShorthand(path)) reference.shorthand = true;
    if (isWritten(path)) reference.assigned = true;
    const access = accessOn(path);
    if (access && isWritten(access) && this.facts.frozen.includes('') && !path.scope.strict)
      this.hazards.push({ code: 'silent-write', at: reference.start });
    if (this.defining.has(path.node)) return reference;
    const read = access && this.readAccess(path, access);
    if (!read) this.facts.isRecord = false;
    return read ? { ...reference, read } : reference;
  }

  /** Describes `exports.name` if it only reads a member that is already set. Undefined otherwise. */
  private readAccess(path: Path, access: Path): ExportsReference['read'] {
    const { facts } = this;
    const name = memberName(access.node);
    const member = name === undefined ? undefined : this.byName.get(name);
    const atLoad = lazyDepth(path.scope) === 0;
    if (isWritten(access)) return void ((!atLoad || member) && facts.unsettled.push(name ?? '*'));
    if (!member || (atLoad && startOf(path.node) < member.span.end)) return undefined;
    if (!atLoad) facts.readsItself = true;
    if (lookup(path.scope, member.name)?.scope.parent) member.shadowed = true;
    if (callOf(access)?.node.type === 'CallExpression') facts.selfMethods.push(member.name);
    return { name: member.name, span: spanOf(access.node) };
  }

  /** For exports that fit no simple form, as when each branch of an `if` assigns `module.exports`. */
  private readGeneral(mentions: ExportsPlace[]): void {
    const { facts } = this;
    const writes = mentions.filter(({ path }) => isWritten(path));
    const targets = new Set(writes.filter(({ via }) => via === 'module').map(({ path }) => path.node));
    facts.isRecord = false;
    facts.split = mentions.some(({ via }) => via === 'exports');
    const first = itemAt(this.collector.tree.statements, mentions[0]?.path.statement);
    const readsEarly = mentions.some(({ path }) => path.statement === first?.statement && !isWritten(path));
    facts.alwaysAssigned = !facts.split && !readsEarly && alwaysAssigns(first?.node, (node) => targets.has(node));
    for (const { path, via } of writes) {
      const at = startOf(path.node);
      if (via === 'module' && lazyDepth(path.scope) > 0) this.hazards.push({ code: 'late-exports', at });
      facts.redeclares ||= path.key === 'id';
      const { node } = path.parent ?? {};
      if (node?.type === 'AssignmentExpression') this.noteHazardsOf('', node.right);
    }
  }
}
