// Turns `eval("import('adminjs')")` into a plain `import()`. The `eval` hid the import from tsc, which would have
// compiled it to `require`. An ES module needs no such trick.
import { callOf, spanOf } from '../analyze/syntax/nodes.js';
import { editsIn, type Source, sourceOf } from '../integrations/sources.js';
import type { OfferContext } from '../integrations/types.js';
import type { Alternative, SmallEdit } from '../model/approach.js';
import { replace } from '../text/edits.js';

/** A string literal that holds one `import('name')` and nothing else. */
const ONLY_AN_IMPORT = /^(['"`])(import\((['"])[^'"`$\\]+\3\));?\1$/;

function smallEditFor(source: Source): SmallEdit[] {
  const edits = (source.tree.free.get('eval') ?? []).flatMap((name) => {
    const call = callOf(name)?.node;
    const { start = 0, end = 0 } = call?.arguments[0] ? spanOf(call.arguments[0]) : {};
    const code = ONLY_AN_IMPORT.exec(source.text.slice(start, end))?.[2];
    return call && code ? replace(spanOf(call), code) : [];
  });
  const [first] = edits;
  return first
    ? [{ edits: editsIn(source, edits), finding: { code: 'import-unhidden', file: source.path, at: first.start } }]
    : [];
}

export function unhideImports({ project, plan }: OfferContext): Alternative[] {
  // ts-jest and babel-jest would still compile the `import()` to `require`, so under them the trick is needed.
  const users = [...plan.graph.modules.values()].filter(
    ({ facts, host }) =>
      facts.hazards.some(({ code }) => code === 'direct-eval') && !(host.compiled && host.loader?.resolvesLoosely),
  );
  return [
    {
      id: 'hidden-imports',
      smallEdits: users.flatMap((it) => sourceOf(project, it) ?? []).flatMap(smallEditFor),
      mustFreeFiles: true,
    },
  ];
}
