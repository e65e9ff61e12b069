// Splits a file whose set-up code, such as `dotenv.config({ path })`, moves to a module that is imported first. The
// file is rewritten twice, each time with the other part blanked out, so that the original offsets hold for both.
import { type Load, noEsmExports } from '../model/facts/index.js';
import type { Module, Setup } from '../model/plan.js';
import type { Span } from '../model/text.js';
import { applyEdits, contains, replace } from '../text/edits.js';
import { GAP, lineTail } from '../text/layout.js';
import type { Header } from './header.js';

/** One of the two parts: a text as long as the file's, and the module with only the facts that lie in this part. */
export interface Part {
  module: Module;
  text: string;
}

/** Makes a load of the other part one that every transform skips. It stays in the list, so that indexes hold. */
const INERT: Partial<Load> = { kind: 'type', specifier: undefined, site: undefined, clause: undefined };

function narrowed(module: Module, isIn: (span: Span) => boolean): Module {
  const { facts } = module;
  const loadOf = (load: Load): Load => (isIn(load.span) ? load : { ...load, ...INERT });
  const { statements, directives, globals, foldedTests, guards, sloppy } = facts;
  return {
    ...module,
    edges: module.edges.map((edge) =>
      isIn(edge.load.span)
        ? edge
        : {
            ...edge,
            load: loadOf(edge.load),
            to: undefined,
            target: undefined,
            runs: false,
            unwraps: false,
            unaliased: undefined,
          },
    ),
    facts: {
      ...facts,
      loads: facts.loads.map(loadOf),
      statements: statements.filter(isIn),
      directives: directives.filter(isIn),
      globals: globals.filter(isIn),
      foldedTests: foldedTests.filter(isIn),
      pathHelpers: [],
      guards: guards.filter(({ statement }) => isIn(statement)),
      assertKeywords: facts.assertKeywords.filter(isIn),
      ambientCommonJs: facts.ambientCommonJs.filter(isIn),
      sloppy: {
        ...sloppy,
        fixes: sloppy.fixes.filter(isIn),
        reserved: sloppy.reserved.map((it) => ({ ...it, sites: it.sites.filter(isIn) })),
      },
    },
  };
}

const blanked = (text: string, spans: Span[]): string =>
  applyEdits(
    text,
    spans
      .filter(({ start, end }) => end - start >= GAP.length)
      .map((span) => replace(span, GAP.padEnd(span.end - span.start))),
  );

const isAmong =
  (spans: readonly Span[]) =>
  (span: Span): boolean =>
    spans.some((it) => contains(it, span));

/** Gives what is left of the file, and the new set-up module. */
export function splitOff(
  module: Module,
  { path, statements, imports, onlyThere }: Setup,
  text: string,
  header: Header,
): [rest: Part, setup: Part] {
  const withComments = (span: Span): Span => ({
    start: header.commentStart(span),
    end: lineTail(text, span.end) ?? span.end,
  });
  const leaving = [...statements, ...onlyThere].map(withComments);
  const there = [...leaving, ...imports.filter((it) => !onlyThere.includes(it))].sort((a, b) => a.start - b.start);
  // Each part keeps the line break after it, and a blank line if there was one.
  const ends = there.map(
    ({ end }) => end + (/^[ \t]*\r?\n([ \t]*\r?\n)?/.exec(text.slice(end, end + 80))?.[0].length ?? 0),
  );
  const gaps = [0, ...ends].map((start, index) => ({ start, end: (there[index]?.start ?? text.length + 1) - 1 }));
  const part = narrowed(module, isAmong(there));
  const esmExports = noEsmExports();
  const facts = {
    ...part.facts,
    exports: { ...part.facts.exports, redundant: [] },
    exportEquals: undefined,
    esmExports,
  };
  return [
    { module: narrowed(module, (span) => !isAmong(leaving)(span)), text: blanked(text, leaving) },
    { module: { ...part, path, newPath: path, shape: undefined, claims: [], facts }, text: blanked(text, gaps) },
  ];
}
