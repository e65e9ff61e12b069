import type { Edit } from '../../model/text.js';
import { remove } from '../../text/edits.js';
import { endOf, startOf, withParentheses } from '../syntax/nodes.js';
import type { Tree } from '../syntax/tree.js';

/**
 * Removes the `exports =` of `const config = exports = {}` in a function, if the file has no other use of `exports`.
 */
export function dropDeadWrites({ free, text }: Tree): Edit[] {
  const references = free.get('exports') ?? [];
  const edits = references.map(({ parent, key, scope }): Edit[] => {
    const node = parent?.node;
    const isWrite = node?.type === 'AssignmentExpression' && node.operator === '=' && key === 'left';
    if (!isWrite || !scope.closure || parent?.key !== 'init' || node.right.type !== 'ObjectExpression') return [];
    const { start, end } = withParentheses(node, text);
    return [remove({ start, end: startOf(node.right) }), remove({ start: endOf(node.right), end })];
  });
  return edits.every((it) => it.length > 0) ? edits.flat() : [];
}
