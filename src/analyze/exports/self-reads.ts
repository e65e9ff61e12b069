// `export function list() {}` and then `module.exports.list()`, so that a test's spy on `list` is called.
import type { EsmExports, SelfRead } from '../../model/facts/index.js';
import { startsStatement } from '../loads/site.js';
import { accessOn, isWritten, memberName, spanOf } from '../syntax/nodes.js';
import { lookup, type Path, type Tree } from '../syntax/tree.js';
import { closureOf } from './value.js';

/** Undefined unless each mention of the CommonJS exports only reads one of the file's ES exports. */
export function selfReadsOf(mentions: Path[], { locals }: EsmExports, tree: Tree): SelfRead[] | undefined {
  if (mentions.length === 0 || locals.length === 0) return undefined;
  const reads = mentions.flatMap((mention): SelfRead[] => {
    const access = accessOn(mention);
    const [name, local] = locals.find(([exported]) => exported === memberName(access?.node)) ?? [];
    const binding = lookup(tree.top, local ?? '');
    if (!access || name === undefined || !binding || isWritten(access)) return [];
    const usesThis = binding.declarations.some(({ node }) => closureOf(node, tree)?.usesThis.length);
    const isSame = lookup(mention.scope, binding.name) === binding && !usesThis;
    const place = { isFollowed: accessOn(access) !== undefined, startsStatement: startsStatement(access) };
    return [{ ...spanOf(access.node), ...place, name, local: isSame ? local : undefined }];
  });
  return reads.length === mentions.length ? reads : undefined;
}
