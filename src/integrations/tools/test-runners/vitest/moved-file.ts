import type { Module, Edge } from '../../../../model/plan.js';
import type { Path, Tree } from '../../../../analyze/syntax/tree.js';
import type { Style } from '../../../../model/text.js';
import { type Call, accessOn, memberName, callOf } from '../../../../analyze/syntax/nodes.js';
import type { FilesContext } from '../../../types.js';

/** A test, set-up file or mock that `--runner vitest` has moved from Jest, parsed from its new text. */
export interface MovedFile {
  module: Module;
  tree: Tree;
  style: Style;
  /** The imports that may run while its mocks apply. */
  loads: Edge[];
  context: FilesContext;
}

export function viCallsIn(tree: Tree, method: RegExp): Path<Call>[] {
  const accesses = (tree.free.get('vi') ?? []).flatMap((it) => accessOn(it) ?? []);
  return accesses.flatMap((it) => (method.test(memberName(it.node) ?? '') && callOf(it)) || []);
}
