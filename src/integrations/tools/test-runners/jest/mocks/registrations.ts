// Prints what one mock becomes in a suite that is an ES module.
import { posix } from 'node:path';
import { endOf, startOf } from '../../../../../analyze/syntax/nodes.js';
import { spanOf } from '../../../../../formats/nodes.js';
import { type Edge, isRenamed, type Module } from '../../../../../model/plan.js';
import type { Edit, Style } from '../../../../../model/text.js';
import { memoize } from '../../../../../support/collections.js';
import { camelCase, upperFirst } from '../../../../../support/identifiers.js';
import { folderOf, isRelative, relativeSpecifier } from '../../../../../support/paths.js';
import { applyEdits, replace } from '../../../../../text/edits.js';
import { printRecord } from '../../../../../text/print.js';
import { quoted } from '../../../../../text/style.js';
import type { FilesContext } from '../../../../types.js';
import { jestConfigsOf } from '../configs.js';
import { inlineAutomock } from './automock.js';
import { factoryOf, type JestCall, type TestFile, UNREGISTERS } from './calls.js';
import { FactoryPrinter, resultOf } from '../../../../mocks/factories.js';
import { needsModuleMock } from './plan.js';
import { manualMockOf, rootMocksOf } from './suite.js';
import { needsOf } from '../../../../mocks/needs.js';
import { keyOf } from '../../../../mocks/reach.js';

/** A call in the rewritten text, with the planned edge of the module that it names. */
export interface Registration {
  call: JestCall;
  edge: Edge;
}

export const isEsmTarget = ({ to }: Edge): boolean => to?.format === 'esm' && to.status === 'open';

/**
 * A mock of an ES module becomes `jest.unstable_mockModule`. One of a package or a CommonJS file becomes `jest.doMock`,
 * and gets `unstable_mockModule` as well where imports would miss that.
 */
export class RegistrationPrinter {
  /** The variables that hold real modules, which must be imported before their mocks are registered. */
  readonly actuals = new Map<Module, { name: string; specifier: string }>();
  usesAutomock = false;
  private readonly file: TestFile;
  private readonly style: Style;
  private readonly context: FilesContext;
  /** The imports of a module, by its `keyOf`, among all that the suite loads. */
  private readonly loadsOf: (key: string) => Edge[];
  /** They replace each `jest.requireActual('./db')` of an ES module with its variable, `actualDb`. */
  readonly actualEdits: Edit[];

  constructor(file: TestFile, style: Style, context: FilesContext, loaded: Iterable<Module>, all: Registration[]) {
    this.file = file;
    this.style = style;
    this.context = context;
    const edges: Edge[] = [];
    for (const module of loaded)
      for (const edge of module.edges) if (edge.runs && edge.how !== 'require' && !edge.load.mockKind) edges.push(edge);
    this.loadsOf = memoize((key: string) => edges.filter((edge) => keyOf(edge) === key));
    this.actualEdits = all.flatMap(({ call, edge }) =>
      call.method === 'requireActual' && edge.to && isEsmTarget(edge)
        ? replace(spanOf(call.path.node), this.actualOf(edge.to, { call, edge }))
        : [],
    );
  }

  /** The statements that take a call's place, without their semicolons. */
  statementsFor(registration: Registration, margin: string): string[] {
    const { call, edge } = registration;
    const { to } = edge;
    if (UNREGISTERS.test(call.method)) return isEsmTarget(edge) ? [] : [`jest.dontMock(${this.argumentsOf(call)})`];
    const printer = new FactoryPrinter(needsOf(this.loadsOf(keyOf(edge))), this.style, margin);
    if (to && isEsmTarget(edge))
      return [
        `jest.unstable_mockModule(${this.specifierOf(registration)}, ${this.factoryFor(registration, to, printer)})`,
      ];
    const [name] = call.path.node.arguments;
    const forImports =
      name && this.needsImportMock(registration)
        ? this.forImports(this.textOf(startOf(name), endOf(name)), edge, margin)
        : [];
    return [`jest.${call.method === 'setMock' ? 'setMock' : 'doMock'}(${this.argumentsOf(call)})`, ...forImports];
  }

  /** Gives importers the mock that `require` gets, through a factory that calls `jest.requireMock(name)`. */
  forImports(name: string, edge: Edge, margin: string): string[] {
    const importers = this.loadsOf(keyOf(edge));
    if (importers.length === 0) return [];
    const factory = new FactoryPrinter(needsOf(importers), this.style, margin).ofValue(`jest.requireMock(${name})`);
    const options = edge.target?.kind === 'missing' ? `, ${printRecord([['virtual', 'true']], this.style)}` : '';
    return [`jest.unstable_mockModule(${name}, ${factory}${options})`];
  }

  argumentsOf({ path: { node }, nameEnd }: JestCall): string {
    return this.textOf(this.file.tree.text.indexOf('(', nameEnd) + 1, endOf(node) - 1);
  }

  /**
   * Whether `jest.doMock` is not enough. When a CommonJS module is imported, Jest ignores a package's file in
   * `__mocks__`, and offers only the names that the mock has.
   */
  private needsImportMock({ call, edge }: Registration): boolean {
    const { project, tools } = this.context;
    const config = jestConfigsOf(tools).find((it) => it.pkg === edge.from.pkg) ?? jestConfigsOf(tools)[0];
    if (!config?.is('>=27.1.1')) return false;
    const hasOwnValue =
      factoryOf(call) !== undefined ||
      call.method === 'setMock' ||
      manualMockOf(edge, this.context.plan.modules) !== undefined;
    const takesNames = needsOf(this.loadsOf(keyOf(edge))).names.length > 0;
    return (
      needsModuleMock(edge) ||
      (hasOwnValue && takesNames) ||
      (!hasOwnValue && rootMocksOf(config, project).has(edge.load.specifier ?? ''))
    );
  }

  /** From the test's own factory, or else the file in `__mocks__`, or else an automatic mock. */
  private factoryFor(registration: Registration, to: Module, printer: FactoryPrinter): string {
    const { call, edge } = registration;
    const { plan, project } = this.context;
    const factory = factoryOf(call);
    if (factory) return printer.ofFactory(factory, resultOf(factory, this.file.tree), this.textOf);
    const manual = manualMockOf(edge, plan.modules);
    if (manual)
      return printer.ofValue(
        `(await import(${quoted(relativeSpecifier(folderOf(edge.from.path), manual.path), this.style)})).default`,
        [],
        true,
      );
    const inline = inlineAutomock(to, project.files.textOf(to.path), this.style);
    this.usesAutomock ||= inline === undefined;
    const keys = to.facts.exports.members.map(({ name }) => name);
    return inline
      ? printer.ofValue(inline, keys)
      : printer.ofValue(`automock(${this.actualOf(to, registration)})`, to.shape?.hasDefault ? [] : keys);
  }

  private actualOf(to: Module, registration: Registration): string {
    const known = this.actuals.get(to);
    if (known) return known.name;
    const stem = `actual${upperFirst(camelCase(posix.basename(to.path.replace(/(\/index)?\.\w+$/, ''))))}`;
    const isTaken = (name: string): boolean =>
      new RegExp(`\\b${name}\\b`).test(this.file.tree.text) ||
      [...this.actuals.values()].some((it) => it.name === name);
    let name = stem;
    for (let number = 2; isTaken(name); number++) name = stem + number;
    this.actuals.set(to, { name, specifier: this.specifierOf(registration) });
    return name;
  }

  private specifierOf({ edge: { load, target, to }, call }: Registration): string {
    const [name] = call.path.node.arguments;
    if (target && isRelative(load.specifier ?? '') && !isRenamed(to)) return quoted(target.specifier, this.style);
    return name ? this.textOf(startOf(name), endOf(name)) : '';
  }

  private readonly textOf = (start: number, end: number): string => {
    const inside = this.actualEdits.filter((edit) => edit.start >= start && edit.end <= end);
    return applyEdits(
      this.file.tree.text.slice(start, end),
      inside.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start })),
    );
  };
}
