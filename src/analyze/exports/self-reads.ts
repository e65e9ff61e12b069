// Finds `module.exports.list()` in a file that has `export function list() {}`. Code that is compiled to CommonJS calls
// its own exports that way so that a test's spy on `list` sees the call.
import type { EsmExports, SelfRead } from '../../model/facts/index.js';
import { startsStatement } from '../loads/site.js';
import { accessOn, isWritten, memberName, spanOf } from '../syntax/nodes.js';
import { lookup, type Path, type Tree } from '../syntax/tree.js';
import { closureOf } from './definition.js';

/** Undefined unless the file has ES exports, and each mention of the CommonJS ones only reads a member. */
export function selfReadsOf(mentions: Path[], esmExports: EsmExports, tree: Tree): SelfRead[] | undefined {
  if (mentions.length === 0 || esmExports.names.length === esmExports.types.length) return undefined;
  const reads = mentions.flatMap((mention) => selfReadAt(mention, esmExports, tree) ?? []);
  return reads.length === mentions.length ? reads : undefined;
}

function selfReadAt(mention: Path, { locals }: EsmExports, tree: Tree): SelfRead | undefined {
  const access = accessOn(mention);
  const name = memberName(access?.node);
  if (!access || name === undefined || name in Object.prototype || isWritten(access)) return undefined;
  const binding = lookup(tree.top, locals.find(([exported]) => exported === name)?.[1] ?? '');
  const usesThis = binding?.declarations.some(({ node }) => closureOf(node, tree)?.thisReferences.length);
  const local = binding && lookup(mention.scope, binding.name) === binding && !usesThis ? binding.name : undefined;
  const isFollowed = accessOn(access) !== undefined;
  return { ...spanOf(access.node), name, local, isFollowed, startsStatement: startsStatement(access) };
}
