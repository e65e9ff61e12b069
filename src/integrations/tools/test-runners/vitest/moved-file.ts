import type { Module, Edge } from '../../../../model/plan.js';
import type { Path, Tree } from '../../../../analyze/syntax/tree.js';
import type { Style } from '../../../../model/text.js';
import { type Call, accessOn, memberName, callOf } from '../../../../analyze/syntax/nodes.js';
import type { FilesContext } from '../../../types.js';

/** A moved file, with all that may be loaded under its mocks. */
export interface MovedFile {
  module: Module;
  tree: Tree;
  style: Style;
  loads: Edge[];
  context: FilesContext;
}

export function viCallsIn(tree: Tree, method: RegExp): Path<Call>[] {
  const accesses = (tree.free.get('vi') ?? []).flatMap((it) => accessOn(it) ?? []);
  return accesses.flatMap((it) => (method.test(memberName(it.node) ?? '') && callOf(it)) || []);
}
