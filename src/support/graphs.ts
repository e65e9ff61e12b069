// Walks over any directed graph, which is given as a function from a node to its successors.

interface Visit<Node> {
  node: Node;
  successors: readonly Node[];
  next: number;
  index: number;
  low: number;
}

/** Tarjan's strongly connected components, on demand and without recursion, since chains can be very deep. */
export class Components<Node> {
  private readonly open = new Map<Node, number>();
  private readonly closed = new Set<Node>();
  private readonly successorsOf: (node: Node) => readonly Node[];
  private readonly onComponent: (members: Node[]) => void;

  /** A component is reported after all those that it reaches. */
  constructor(successorsOf: (node: Node) => readonly Node[], onComponent: (members: Node[]) => void) {
    this.successorsOf = successorsOf;
    this.onComponent = onComponent;
  }

  explore(root: Node): void {
    if (this.closed.has(root)) return;
    const stack: Node[] = [];
    const path = [this.enter(root, stack)];
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const successor = visit.successors[visit.next++];
      if (successor === undefined) {
        path.pop();
        const parent = path.at(-1);
        if (parent) parent.low = Math.min(parent.low, visit.low);
        if (visit.low === visit.index) this.close(stack.splice(visit.index));
      } else if (!this.closed.has(successor)) {
        const index = this.open.get(successor);
        if (index === undefined) path.push(this.enter(successor, stack));
        else visit.low = Math.min(visit.low, index);
      }
    }
  }

  private enter(node: Node, stack: Node[]): Visit<Node> {
    const index = stack.push(node) - 1;
    this.open.set(node, index);
    return { node, successors: this.successorsOf(node), next: 0, index, low: index };
  }

  private close(members: Node[]): void {
    for (const member of members) {
      this.open.delete(member);
      this.closed.add(member);
    }
    this.onComponent(members);
  }
}

/** Everything that can be reached from some nodes, themselves included, in the order of discovery. */
export function reachable<Node>(roots: Iterable<Node>, successorsOf: (node: Node) => Iterable<Node>): Set<Node> {
  const found = new Set(roots);
  for (const node of found) for (const successor of successorsOf(node)) found.add(successor);
  return found;
}

/** Whether a node that passes a test can be reached. The walk ends at the first. */
export function reaches<Node>(
  root: Node,
  successorsOf: (node: Node) => Iterable<Node>,
  passes: (node: Node) => boolean,
): boolean {
  let isFound = false;
  reachable([root], (node) => {
    isFound ||= passes(node);
    return isFound ? [] : successorsOf(node);
  });
  return isFound;
}
