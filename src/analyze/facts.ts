import { posix } from 'node:path';
import { READ_ONLY_GLOBALS } from '../model/builtins.js';
import type { EsmExports, ExportFacts, FileFacts, Hazard, LoaderApi, SloppyFacts } from '../model/facts/index.js';
import type { Span } from '../model/text.js';
import { isDeclaration, isTypeScript } from '../support/paths.js';
import { contains } from '../text/edits.js';
import { GLOBAL_OBJECTS } from './effects/channels.js';
import { analyzeEffects, noEffects } from './effects/index.js';
import { esmExportsOf, exportEqualsOf } from './exports/declared.js';
import { dropDeadWrites } from './exports/dead-writes.js';
import { analyzeExports, emptyExports, type ExportAnalysis } from './exports/index.js';
import { repeatsEsmExports, withoutRepeats } from './exports/repeats.js';
import { selfReadsOf } from './exports/self-reads.js';
import { GlobalsFinder } from './globals.js';
import { foldEnvironmentTests, openGuards } from './guards.js';
import { findLeftovers } from './leftovers.js';
import { LoadCollector } from './loads/collector.js';
import { MockFinder } from './loads/mocks.js';
import { assertKeywords, collectImports } from './loads/imports.js';
import { findPathHelpers } from './loads/path-helpers.js';
import { collectRequires, requireReferences } from './loads/requires.js';
import { jsdocLoads } from './loads/text-loads.js';
import { findMentions } from './mentions.js';
import { findSetups } from './setups.js';
import { analyzeSloppy } from './sloppy/index.js';
import { styleOf } from './style.js';
import { accessOn, memberName, spanOf, statementSpan } from './syntax/nodes.js';
import type { Parsed } from './syntax/parse.js';
import { PathEvaluator } from './syntax/paths.js';
import { hasUseStrict } from './syntax/scopes.js';
import { nodesOf, type Path, type Tree } from './syntax/tree.js';
import { walk } from './syntax/walk.js';
import { traitsOf } from './traits.js';
import { ambientCommonJs, angleBracketEdits, moduleKeywords, unerasableSyntax } from './typescript.js';
import { findSpecifierEndings } from './loads/specifier-endings.js';
import { ownNameIn } from './own-name.js';
import { functionsSentAsText } from './sent-as-text.js';
import { contentsOfExports } from './exports/contents.js';

/** Runs every analysis on one parsed file. Throws a `RangeError` for a tree that is nested too deeply. */
export function factsOf(
  path: string,
  text: string,
  { ast, moduleProblems, needsCompiler }: Parsed,
  apis: readonly LoaderApi[],
): FileFacts {
  const { program } = ast;
  const { statements, guards } = openGuards(program, text);
  const isModule = isTypeScript(path) || program.body.some(({ type }) => /^(Import|Export)/.test(type));
  const tree = walk(text, statements, isModule || hasUseStrict(program), isTypeScript(path) || needsCompiler);
  const comments = ast.comments ?? [];
  tree.comments = comments;
  const tests = foldEnvironmentTests(tree);
  const folds = [...tests.edits, ...dropDeadWrites(tree)];
  // Code that those edits replace, such as the `module` of `typeof module`, is hidden from the later analyses.
  const isFolded = ({ node }: Path): boolean => folds.some((edit) => contains(edit, spanOf(node)));

  const collector = new LoadCollector(tree, new PathEvaluator(posix.basename(path)));
  const otherRequires = collectRequires(requireReferences(tree), collector);
  collectImports(collector);
  const mockCalls = new MockFinder(collector);
  mockCalls.findTools(apis);
  const globals = new GlobalsFinder(mockCalls, isFolded).find(tree, otherRequires);
  const mentions = findMentions(collector);
  const listsFolders = mentions.some(({ role }) => role === 'list');
  const traits = traitsOf(tree, comments, collector.loads, listsFolders);
  findSpecifierEndings(collector);
  const exports = analyzeExports(collector, !isModule, isFolded);
  const esmExports = esmExportsOf(statements);
  const sloppy = analyzeSloppy(tree, moduleProblems);
  const wrapper: Hazard[] = tests.wrapperAt === undefined ? [] : [{ code: 'umd-wrapper', at: tests.wrapperAt }];
  const { hook, loadsForOthers } = mockCalls;
  const { readsParent, readsMain } = globals;
  const commonjs = traits.commonjs || guards.length > 0;
  return {
    traits: { ...traits, commonjs, needsCompiler, hook, loadsForOthers, readsParent, readsMain },
    style: styleOf(tree),
    statements: statements.map((node) => statementSpan(node, text)),
    directives: program.directives
      .filter(({ value }) => value.value === 'use strict')
      .map((node) => statementSpan(node, text)),
    guards,
    foldedTests: folds,
    ...namesOf(tree),
    effects: isDeclaration(path) ? noEffects() : analyzeEffects(collector, exports, esmExports),
    mentions,
    ownName: ownNameIn(tree, posix.basename(path), listsFolders),
    sentAsText: functionsSentAsText(tree),
    loads: [...collector.loads, ...jsdocLoads(comments)],
    exports: besideEsmExports(exports, esmExports, tree),
    setups: findSetups(collector),
    pathHelpers: findPathHelpers(collector),
    leftovers: traits.esm ? findLeftovers(tree, esmExports) : {},
    exportEquals: exportEqualsOf(collector),
    esmExports: { ...esmExports, contents: contentsOfExports(esmExports, tree) },
    globals: globals.sites,
    hazards: [...wrapper, ...globals.hazards, ...exports.hazards, ...sloppy.hazards, ...readOnlyWrites(sloppy.facts)],
    sloppy: sloppy.facts,
    assertKeywords: assertKeywords(tree),
    moduleKeywords: moduleKeywords(tree),
    ambientCommonJs: isDeclaration(path) ? [] : ambientCommonJs(tree),
    ...typedSyntaxOf(path, tree),
    multilineLiterals: exports.literal || guards.length > 0 ? multilineLiterals(tree) : [],
  };
}

/** The CommonJS exports, or none if they only repeat or read the file's own ES exports. */
function besideEsmExports({ facts, mentions }: ExportAnalysis, esmExports: EsmExports, tree: Tree): ExportFacts {
  if (repeatsEsmExports(facts, esmExports)) return withoutRepeats(facts);
  const selfReads = selfReadsOf(mentions, esmExports, tree);
  return selfReads ? { ...emptyExports(), selfReads } : facts;
}

const typedSyntaxOf = (path: string, tree: Tree): Pick<FileFacts, 'angleBracketFixes' | 'unerasable'> =>
  isTypeScript(path)
    ? { angleBracketFixes: angleBracketEdits(tree), unerasable: unerasableSyntax(tree) }
    : { angleBracketFixes: [], unerasable: [] };

/** `crypto = require('crypto')` with no declaration: where Node's global is read-only, an ES module would throw. */
const readOnlyWrites = ({ implicitGlobals }: SloppyFacts): Hazard[] =>
  implicitGlobals.flatMap(({ name, sites: [site] }) =>
    site && READ_ONLY_GLOBALS.test(name) ? { code: 'silent-write', at: site.start } : [],
  );

function multilineLiterals(tree: Tree): Span[] {
  return [...nodesOf(tree, 'TemplateLiteral'), ...nodesOf(tree, 'StringLiteral')]
    .map(({ node }) => spanOf(node))
    .filter(({ start, end }) => /[\n\r\u2028\u2029]/.test(tree.text.slice(start, end)));
}

function namesOf(tree: Tree): Pick<FileFacts, 'topLevelNames' | 'innerNames' | 'freeNames' | 'globalProperties'> {
  const inner = new Set<string>();
  for (const { scope, name } of tree.bindings) if (scope.parent) inner.add(name);
  const accesses = [...GLOBAL_OBJECTS].flatMap((name) => tree.free.get(name) ?? []).map(accessOn);
  return {
    topLevelNames: [...(tree.top.bindings?.keys() ?? [])],
    innerNames: [...inner],
    freeNames: [...new Set([...tree.free.keys(), ...tree.freeTypes])],
    globalProperties: accesses.flatMap((access) => memberName(access?.node) ?? []),
  };
}
