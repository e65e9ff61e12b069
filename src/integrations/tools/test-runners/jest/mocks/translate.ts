// Rewrites the mocks of suites that have become ES modules, and moves them above the loads, as Jest's hoisting did. It
// works on the new text, where the imports are in place.
import { analyzeSource } from '../../../../../analyze/index.js';
import { type Call, endOf, startOf, statementSpan } from '../../../../../analyze/syntax/nodes.js';
import type { Path } from '../../../../../analyze/syntax/tree.js';
import { spanOf } from '../../../../../formats/nodes.js';
import type { Draft } from '../../../../../model/changes.js';
import type { Module } from '../../../../../model/plan.js';
import { loadedBy } from '../../../../../model/queries.js';
import type { Edit, Style } from '../../../../../model/text.js';
import { groupBy } from '../../../../../support/collections.js';
import { reachable } from '../../../../../support/graphs.js';
import { folderOf, relativeSpecifier } from '../../../../../support/paths.js';
import { applyEdits, contains, insert, replace } from '../../../../../text/edits.js';
import {
  attachedCommentStart,
  closeGaps,
  GAP,
  indentAt,
  lineTail,
  removeStatement,
} from '../../../../../text/layout.js';
import { printImport, printRecord } from '../../../../../text/print.js';
import { quoted } from '../../../../../text/style.js';
import { becomesNative } from '../../../../members.js';
import { keyOf } from '../../../../mocks/reach.js';
import { perProject } from '../../../../toolbox.js';
import type { FilesContext } from '../../../../types.js';
import type { JestConfig } from '../configs.js';
import { writeHelper } from '../helpers.js';
import { entriesOf } from '../entries.js';
import { suitesOf } from '../suites.js';
import { AUTOMOCK_HELPER } from './automock.js';
import { HOISTED, readTestFile, type TestFile } from './calls.js';
import { mockingFilesOf } from './plan.js';
import { type Registration, RegistrationPrinter } from './registrations.js';
import { type MockingFile, rootMocksOf } from './suite.js';

/** The files that are done. Several configs may run one file. */
const translatedIn = perProject<Draft, Set<Module>>(() => new Set());

export function translateMocks(config: JestConfig, context: FilesContext): void {
  const { plan, tools, draft } = context;
  const entries = entriesOf(config, plan.modules);
  const suites = new Set(suitesOf(config, context.project));
  for (const module of reachable(entries, loadedBy<Module>)) {
    const before = mockingFilesOf(tools).get(module.path);
    if (!before || !becomesNative(module) || translatedIn(draft).has(module)) continue;
    const file = readTestFile(module.path, draft.textOf(module.path));
    if (!file) continue;
    translatedIn(draft).add(module);
    const starts = entries.filter((it) => it === module || !suites.has(it.path) || !suites.has(module.path));
    const loaded = reachable(starts, loadedBy<Module>);
    draft.write(
      module.path,
      new Translator(config, context, module, file).translate(before, loaded, suites.has(module.path)),
    );
  }
}

/** Code that must stand before the first load of the file. */
interface Early {
  /** Lower comes first. Plain mocks have 0. See `rankOf` for the others. */
  rank: number;
  code: string;
}

class Translator {
  private readonly edits: Edit[] = [];
  private readonly early: Early[] = [];
  private readonly config: JestConfig;
  private readonly context: FilesContext;
  private readonly module: Module;
  private readonly file: TestFile;
  private readonly text: string;
  private readonly style: Style;

  constructor(config: JestConfig, context: FilesContext, module: Module, file: TestFile) {
    this.config = config;
    this.context = context;
    this.module = module;
    this.file = file;
    this.text = file.tree.text;
    this.style = { ...context.style, ...module.facts.style };
  }

  translate(before: MockingFile, loaded: Set<Module>, isSuite: boolean): string {
    // The migration has neither added nor removed a `jest` call, so the old and the new ones pair up in order.
    const all = before.mocks.flatMap(({ call, edge }): Registration[] => {
      const [now, planned] = [this.file.calls[before.file.calls.indexOf(call)], this.module.edges[edge.index]];
      return now && planned ? [{ call: now, edge: planned }] : [];
    });
    const printer = new RegistrationPrinter(this.file, this.style, this.context, loaded, all);
    const changing = all.filter(({ call }) => !/^require|MockFromModule$/.test(call.method));
    const switches = this.file.calls.filter(({ method }) => method === 'disableAutomock');
    const chains = [
      ...new Set([...changing.map(({ call }) => call.chainEnd), ...switches.map(({ chainEnd }) => chainEnd)]),
    ];
    const point = this.firstLoad(printer, chains);
    const printed = chains.map((chain) => [chain, this.printChain(chain, changing, printer)] as const);
    for (const [chain, statements] of printed)
      this.place(chain, statements, point, this.rankOf(chain, changing, printer));
    this.edits.push(...printer.actualEdits);
    for (const [target, { name, specifier }] of printer.actuals) this.importActual(target, name, specifier);
    if (isSuite) this.addImplied(loaded, all, printer);
    if (printer.usesAutomock) this.importAutomock();
    return closeGaps(applyEdits(this.text, [...this.edits, ...this.earlyEdit(point)]));
  }

  /** The start of the first statement that loads anything, or runs a test, while the file loads. */
  private firstLoad(printer: RegistrationPrinter, chains: Path<Call>[]): number {
    const { statements } = this.file.tree;
    const isMock = (index: number): boolean =>
      chains.some((chain) => chain.statement === index && !chain.parent?.parent);
    const loads = analyzeSource(this.module.path, this.text).loads.filter(
      ({ kind }) => kind === 'dynamic' || kind === 'require',
    );
    const uses = [...loads.map(({ span }) => span), ...printer.actualEdits];
    const first = statements.find(
      ({ node }, index) => !isMock(index) && uses.some((span) => contains(spanOf(node), span)),
    );
    const last = statements.findLastIndex(({ node }, index) => isMock(index) || node.type === 'ImportDeclaration');
    const statement = first ?? statements[last + 1];
    return statement ? this.commentStart(statement) : this.text.length;
  }

  private commentStart({ node, statement }: Path): number {
    const previous = this.file.tree.statements[statement - 1];
    return previous ? attachedCommentStart(this.text, endOf(previous.node), startOf(node)) : startOf(node);
  }

  /** `jest.mock('a').mock('b')` becomes one statement for each call. */
  private printChain(chain: Path<Call>, changing: Registration[], printer: RegistrationPrinter): string[] {
    const margin = indentAt(this.text, startOf(chain.node));
    return this.file.calls
      .filter(({ chainEnd }) => chainEnd === chain)
      .flatMap((call) => {
        const registration = changing.find((it) => it.call === call);
        if (registration) return printer.statementsFor(registration, margin);
        return [
          `jest.${call.method === 'disableAutomock' ? 'autoMockOff' : call.method}(${printer.argumentsOf(call)})`,
        ];
      });
  }

  /**
   * The rank of a mock whose real module is imported too, as for `jest.requireActual`. That import must follow the
   * mocks of what the module loads, and precede its own mock. Ranking by the number of files that a module reaches
   * gives this order. Undefined for any other mock.
   */
  private rankOf(chain: Path<Call>, changing: Registration[], printer: RegistrationPrinter): number | undefined {
    const targets = changing.flatMap(({ call, edge: { to } }) =>
      call.chainEnd === chain && to && printer.actuals.has(to) ? to : [],
    );
    return targets.length > 0 ? Math.max(...targets.map(sizeOf)) + 0.5 : undefined;
  }

  /** Writes the new statements where the call was, or moves them up if Jest would have hoisted the call. */
  private place(chain: Path<Call>, statements: string[], point: number, rank: number | undefined): void {
    const { text, style } = this;
    const statement = chain.parent?.node.type === 'ExpressionStatement' ? chain.parent : undefined;
    if (!statement)
      return void this.edits.push(
        replace(
          spanOf(chain.node),
          statements.length === 1 ? statements.join() : `(${statements.join(', ') || 'undefined'})`,
        ),
      );
    const span = statementSpan(statement.node, text);
    const margin = indentAt(text, span.start);
    const code = statements.map((it) => it + style.semicolon).join(style.eol + margin);
    const isHoisted = this.file.calls.some((call) => call.chainEnd === chain && HOISTED.test(call.method));
    const home = statement.parent ? this.blockStart(statement) : point;
    const mustMove = (isHoisted && home < span.start) || (rank !== undefined && !statement.parent);
    if (!mustMove) return void this.edits.push(code ? replace(span, code) : removeStatement(text, span, style.eol));
    this.move(statement, code, home, rank ?? 0);
  }

  private move(statement: Path, code: string, home: number, rank: number): void {
    const { text, style } = this;
    const span = statementSpan(statement.node, text);
    const margin = indentAt(text, span.start);
    const start = statement.parent ? span.start : this.commentStart(statement);
    const end = lineTail(text, span.end) ?? span.end;
    const moved = text.slice(start, span.start) + code + text.slice(span.end, end);
    this.edits.push(replace({ start, end }, GAP));
    if (statement.parent) this.edits.push(insert(home, moved + style.eol + margin));
    else this.early.push({ rank, code: moved });
  }

  /** The first statement of the block that loads anything. */
  private blockStart({ node, parent }: Path): number {
    const siblings = parent?.node.type === 'BlockStatement' ? parent.node.body : [];
    const first = siblings.find(
      (it) =>
        /\b(import|require)\(/.test(this.text.slice(startOf(it), endOf(it))) &&
        !this.text.startsWith('jest.', startOf(it)),
    );
    return startOf(first ?? node);
  }

  /** Adds `const actualDb = await import('./db.js')`. */
  private importActual(target: Module, name: string, specifier: string): void {
    const variable = target.shape?.hasDefault ? printRecord([['default', name]], this.style) : name;
    this.early.push({
      rank: sizeOf(target),
      code: `const ${variable} = await import(${specifier})${this.style.semicolon}`,
    });
  }

  /**
   * Jest replaces a package that has a file in `__mocks__` without any call, but only for `require`. This adds the mock
   * for imports.
   */
  private addImplied(loaded: Set<Module>, named: Registration[], printer: RegistrationPrinter): void {
    const rootMocks = rootMocksOf(this.config, this.context.project);
    if (rootMocks.size === 0) return;
    const edges = [...loaded]
      .flatMap((module) => module.edges)
      .filter(({ to, target, load }) => !to && target?.kind !== 'builtin' && rootMocks.has(load.specifier ?? ''));
    const codes = [...groupBy(edges, ({ load }) => load.specifier ?? '')].flatMap(([name, [edge]]) =>
      !edge || named.some((it) => keyOf(it.edge) === keyOf(edge) && it.call.method !== 'requireActual')
        ? []
        : printer.forImports(quoted(name, this.style), edge, ''),
    );
    for (const code of codes) this.early.push({ rank: 0, code: code + this.style.semicolon });
    if (codes.length > 0 && !this.file.tree.top.bindings?.has('jest'))
      this.addImport({ named: [['jest', 'jest']] }, '@jest/globals');
  }

  private importAutomock(): void {
    const path = writeHelper(this.config, this.context, 'automock', AUTOMOCK_HELPER, true);
    this.addImport({ default: 'automock', named: [] }, relativeSpecifier(folderOf(this.module.path), path));
  }

  private addImport(clause: Parameters<typeof printImport>[0], specifier: string): void {
    const { style } = this;
    const last = this.file.tree.statements.findLast(({ node }) => node.type === 'ImportDeclaration');
    const code = printImport(clause, quoted(specifier, style), style);
    this.edits.push(
      last
        ? insert(lineTail(this.text, endOf(last.node)) ?? endOf(last.node), style.eol + code)
        : insert(0, code + style.eol),
    );
  }

  private earlyEdit(point: number): Edit[] {
    const { eol } = this.style;
    const code = this.early
      .slice()
      .sort((a, b) => a.rank - b.rank)
      .map((it) => it.code + eol)
      .join('');
    return code ? [insert(point, point === this.text.length ? code : code + eol)] : [];
  }
}

const sizeOf = (module: Module): number => reachable([module], loadedBy<Module>).size;
