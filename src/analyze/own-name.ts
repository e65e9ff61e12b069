// Finds where a file relies on its own `.js` extension. Those places must change if it becomes `.cjs` or `.mjs`.
import type { OwnName } from '../model/facts/index.js';
import { calleeName, isCall, spanOf, startOf } from './syntax/nodes.js';
import { nodesOf, type Path, type Tree } from './syntax/tree.js';

/** `path.basename(__filename, '.js')`, `.replace(/\.js$/, '')` and `.slice(0, -3)`. */
const CUTS_EXTENSION = /(?<=['"`/]\\?\.)js(?=\$?['"`/])|(?<=\(\s*0,\s*-)3(?=\s*\))/g;

/** The whole chain of calls on a value: from `__filename` to `path.basename(__filename).slice(0, -3)`. */
function callsAround(path: Path): Path {
  const { parent, key } = path;
  const goesOn = key === 'object' || key === 'callee' || (key === 'arguments' && calleeText(parent) === 'basename');
  return parent && goesOn ? callsAround(parent) : path;
}

const calleeText = (call: Path | undefined): string => (isCall(call?.node) ? (calleeName(call.node) ?? '') : '');

export function ownNameIn(tree: Tree, fileName: string, listsFolders: boolean): OwnName {
  const chains = new Set((tree.free.get('__filename') ?? []).map(callsAround));
  const cuts = [...chains].flatMap(({ node }) => {
    const { start, end } = spanOf(node);
    return [...tree.text.slice(start, end).matchAll(CUTS_EXTENSION)].map((it) => ({
      at: start + it.index,
      text: it[0],
    }));
  });
  // `readdirSync(__dirname).filter((name) => name !== 'index.js')`
  const skips = (listsFolders && fileName.endsWith('.js') ? nodesOf(tree, 'StringLiteral') : []).filter(
    ({ node, parent }) => node.value === fileName && /^(Binary|Array)Expression$/.test(parent?.node.type ?? ''),
  );
  return {
    extensions: cuts.filter(({ text }) => text === 'js').map(({ at }) => at),
    lengths: cuts.filter(({ text }) => text === '3').map(({ at }) => at),
    inListing: skips.map(({ node }) => startOf(node) + 1 + fileName.length - 'js'.length),
  };
}
