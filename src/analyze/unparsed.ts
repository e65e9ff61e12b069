import { emptyExports } from './exports/index.js';
import { type FileFacts, type Hazard, noEsmExports } from '../model/facts/index.js';
import { guessedLoads } from './loads/text-loads.js';
import { emptyTraits } from './traits.js';

/** The facts of a file that could not be parsed: just enough to keep it working as it is. */
export function unparsedFacts(text: string, failure: Hazard): FileFacts {
  const esm = /^(import\s+[\w{*'"]|export\s+(default|const|function|class|\{|\*))/m.test(text);
  const loads = guessedLoads(text);
  const events = loads.map(({ span }, load) => ({ kind: 'load' as const, at: span.end, load }));
  return {
    failure,
    traits: { ...emptyTraits(), esm, commonjs: !esm },
    style: {},
    statements: [],
    directives: [],
    guards: [],
    foldedTests: [],
    topLevelNames: [],
    innerNames: [],
    freeNames: [],
    globalProperties: [],
    loads,
    exports: { ...emptyExports(), form: 'general', isRecord: false },
    esmExports: noEsmExports(),
    globals: [],
    hazards: [failure],
    sloppy: { fixes: [], reserved: [], implicitGlobals: [] },
    effects: { units: [{ events: [{ kind: 'write', at: 0, channel: 'order' }, ...events] }], exported: new Map() },
    mentions: [],
    ownName: { extensions: [], lengths: [], inListing: [] },
    sentAsText: [],
    setups: [],
    pathHelpers: [],
    leftovers: {},
    assertKeywords: [],
    moduleKeywords: [],
    unerasable: [],
    angleBracketFixes: [],
    ambientCommonJs: [],
    multilineLiterals: [],
  };
}
