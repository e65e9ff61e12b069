// A file whose set-up code moves out is rewritten twice, each time with the other part blanked.
import { type Load, noEsmExports } from '../model/facts/index.js';
import type { Module, Setup } from '../model/plan.js';
import type { Span } from '../model/text.js';
import { applyEdits, contains, replace } from '../text/edits.js';
import { GAP, lineTail } from '../text/layout.js';
import type { Header } from './header.js';

/** One of the two parts: a text of the same length as the file's, and the module as far as it is in there. */
export interface Part {
  module: Module;
  text: string;
}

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
        mends: sloppy.mends.filter(isIn),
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

/** The rest of the file, and the new module. */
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
