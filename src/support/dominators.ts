// Dominators of a directed graph: the nodes that every path to a node must pass through.

/** The nodes that the roots reach, each after all that a depth-first search enters from it. */
function postOrder<Node>(roots: readonly Node[], successorsOf: (node: Node) => readonly Node[]): Node[] {
  const order: Node[] = [];
  const seen = new Set<Node>();
  const path: { node?: Node; successors: readonly Node[]; next: number }[] = [{ successors: roots, next: 0 }];
  for (let visit = path.at(-1); visit; visit = path.at(-1)) {
    const node = visit.successors[visit.next++];
    if (node === undefined) {
      if (visit.node !== undefined) order.push(visit.node);
      path.pop();
    } else if (!seen.has(node)) {
      seen.add(node);
      path.push({ node, successors: successorsOf(node), next: 0 });
    }
  }
  return order;
}

/**
 * Each node's nearest dominator, by Cooper, Harvey and Kennedy's method. Nodes are numbered in reverse post-order from
 * 0, the root.
 */
function nearestDominators(predecessors: number[][]): number[] {
  const nearest = predecessors.map((_, index): number => (index === 0 ? 0 : -1));
  const above = (node: number): number => nearest[node] ?? 0;
  const common = (a: number, b: number): number => {
    while (a !== b)
      if (a > b) a = above(a);
      else b = above(b);
    return a;
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const [node, before] of predecessors.entries()) {
      const found = node === 0 ? 0 : before.filter((it) => above(it) !== -1).reduce(common);
      changed ||= found !== above(node);
      nearest[node] = found;
    }
  }
  return nearest;
}

/** Gives a test for whether `gate` dominates `node`: every path from the roots to `node` passes through it. */
export function dominance<Node>(
  roots: readonly Node[],
  successorsOf: (node: Node) => readonly Node[],
): (gate: Node, node: Node) => boolean {
  const nodes = postOrder(roots, successorsOf).reverse();
  const numbers = new Map(nodes.map((node, index) => [node, index + 1]));
  const predecessors: number[][] = [[], ...nodes.map(() => [])];
  for (const root of roots) predecessors[numbers.get(root) ?? 0]?.push(0);
  for (const [node, number] of numbers)
    for (const successor of successorsOf(node)) predecessors[numbers.get(successor) ?? 0]?.push(number);
  const nearest = nearestDominators(predecessors);
  return (gate, node) => {
    const goal = numbers.get(gate) ?? Infinity;
    let at = numbers.get(node) ?? 0;
    while (at > goal) at = nearest[at] ?? 0;
    return at === goal;
  };
}
