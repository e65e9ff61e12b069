// Replaces `require.main.path`, `require.main.filename` and `require.main.require(…)`, since a program that starts at
// an ES module has no `require.main`. If only one entry script reaches the file, the new code uses that script's path,
// and otherwise `process.argv[1]`. It is written as CommonJS, and converted with the rest of the file.
import type * as t from '@babel/types';
import { accessOn, isCall, isWritten, memberName } from '../analyze/syntax/nodes.js';
import type { Path } from '../analyze/syntax/tree.js';
import { spanOf } from '../formats/nodes.js';
import { editsIn, type Source, sourceOf } from '../integrations/sources.js';
import type { OfferContext } from '../integrations/types.js';
import type { Alternative, SmallEdit } from '../model/approach.js';
import { isPublic, isStarted, looksLikeTest, runningImportersOf } from '../model/queries.js';
import type { Edit } from '../model/text.js';
import { reachable } from '../support/graphs.js';
import { folderOf, inFolder, isRelative, relativePath, relativeSpecifier } from '../support/paths.js';
import { replace } from '../text/edits.js';
import { quoted } from '../text/style.js';
import { builtinFunction } from '../integrations/builtin-functions.js';

/**
 * Each `require.main.path`, `.filename` and `.require(…)`, also through `process.mainModule`. Not in a comparison, which
 * may be a test for being the main module.
 */
function usesOfMainIn({ tree }: Source): Path[] {
  const mains = (root: string, member: string): Path[] =>
    (tree.free.get(root) ?? []).flatMap((it) => accessOn(it) ?? []).filter(({ node }) => memberName(node) === member);
  return [...mains('require', 'main'), ...mains('process', 'mainModule')]
    .flatMap((it) => accessOn(it) ?? [])
    .filter(
      ({ node, parent, key }) =>
        (/^(path|filename)$/.test(memberName(node) ?? '') || (key === 'callee' && memberName(node) === 'require')) &&
        !/^[!=]==?$/.test(parent?.node.type === 'BinaryExpression' ? parent.node.operator : ''),
    );
}

/** Only a bundled file may not use `createRequire`. */
const isBundled = ({ host }: Source['module']): boolean => !host.bridge;

/** The path at run time of the only entry that reaches this file. Undefined in a library, and in a bundle. */
function onlyEntryOf({ module }: Source): string | undefined {
  const above = [...reachable([module], runningImportersOf)].filter((it) => !looksLikeTest(it));
  const [entry, other] = above.filter(isStarted);
  return entry && !other && !isBundled(module) && !above.some(isPublic) ? (entry.output ?? entry.path) : undefined;
}

/** `require.main.require('./lib/a')` becomes a plain require. Its path was relative to the entry. */
function requireFromEntry({ module, style }: Source, call: t.Node | undefined, entry: string | undefined): Edit[] {
  const [name] = isCall(call) ? call.arguments : [];
  if (!call || name?.type !== 'StringLiteral' || entry === undefined) return [];
  const specifier = isRelative(name.value)
    ? relativeSpecifier(folderOf(module.output ?? module.path), inFolder(folderOf(entry), name.value))
    : name.value;
  return [replace(spanOf(call), `require(${quoted(specifier, style)})`)];
}

function smallEditFor(source: Source): SmallEdit[] {
  const { module, style, text } = source;
  const entry = onlyEntryOf(source);
  const edits: Edit[] = [];
  const codeFor = (isFolder: boolean): string => {
    // `argv[1]` may be a link in `node_modules/.bin`, or lack its extension. A bundler would follow `require.resolve`.
    const resolve =
      entry !== undefined || !isBundled(module)
        ? 'require.resolve'
        : builtinFunction(source, 'fs', 'realpathSync', edits);
    const started = `${resolve}(process.argv[1]${module.typed ? ` ?? ${quoted('.', style)}` : ''})`;
    if (entry === undefined)
      return isFolder ? `${builtinFunction(source, 'path', 'dirname', edits)}(${started})` : started;
    const own = module.output ?? module.path;
    const path = relativePath(folderOf(own), isFolder ? folderOf(entry) : entry);
    if (path === '.' || (!isFolder && entry === own)) return isFolder ? '__dirname' : '__filename';
    return `${builtinFunction(source, 'path', 'join', edits)}(__dirname, ${quoted(path, style)})`;
  };
  const reads = usesOfMainIn(source);
  for (const { node, parent, key } of reads) {
    if (key === 'callee') {
      edits.push(...requireFromEntry(source, parent?.node, entry));
      continue;
    }
    // The new expression is never undefined, so a fallback such as `?? process.cwd()` goes too.
    const hasFallback = parent?.node.type === 'LogicalExpression' && parent.node.operator !== '&&' && key === 'left';
    edits.push(replace(spanOf(hasFallback ? parent.node : node), codeFor(memberName(node) === 'path')));
  }
  const first = reads[0] && spanOf(reads[0].node);
  const details = [
    text.slice(first?.start, first?.end),
    entry === undefined ? '`process.argv[1]`' : `the place of \`${entry}\``,
  ];
  return first && edits.length > 0
    ? [
        {
          edits: editsIn(source, edits),
          finding: { code: 'main-path-replaced', file: module.path, at: first.start, details },
        },
      ]
    : [];
}

export function replaceMainPaths({ project, plan }: OfferContext): Alternative[] {
  const users = [...plan.graph.modules.values()].filter(
    ({ facts, origin }) => facts.traits.readsMain && origin !== 'native',
  );
  const sources = users.flatMap((it) => sourceOf(project, it) ?? []);
  // A test that sets `require.main.filename = '…'` needs the code under test to read the real object.
  const setters = sources.filter((it) => usesOfMainIn(it).some(isWritten)).map(({ module }) => module);
  const underTest = reachable(setters, ({ edges }) => edges.flatMap(({ to }) => to ?? []));
  const smallEdits = sources.filter(({ module }) => !underTest.has(module)).flatMap(smallEditFor);
  return [{ id: 'main-path', smallEdits, mustFreeFiles: true }];
}
