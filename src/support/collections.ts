// Helpers for lists and maps.

/** By code unit, so that the order does not depend on the machine's locale. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  // Object keys are held weakly, or a program that migrates many projects would keep them all in memory.
  const [byValue, byObject] = [new Map<Key, Value>(), new WeakMap<object, Value>() as unknown as Map<Key, Value>];
  return (key) => {
    const known = typeof key === 'object' && key !== null ? byObject : byValue;
    let value = known.get(key);
    if (value === undefined && !known.has(key)) known.set(key, (value = compute(key)));
    return value as Value;
  };
}

/** Binary search: the index of the first item that fails a test, in a list where all that pass come first. */
export function firstFailing<Item>(sorted: readonly Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(sorted[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The paths of a sorted list that start with a prefix. */
export function withPrefix(sorted: readonly string[], prefix: string): string[] {
  const low = firstFailing(sorted, (path) => path < prefix);
  let end = low;
  while (sorted[end]?.startsWith(prefix)) end++;
  return sorted.slice(low, end);
}

/** The paths of a sorted list that lie in a folder. The root is the empty name. */
export const pathsUnder = (sorted: readonly string[], folder: string): string[] =>
  withPrefix(sorted, folder && `${folder}/`);

/** Asserts a value that an earlier stage guarantees. Going on without it would write a wrong result. */
export function existing<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new Error(`${what} is missing.`);
  return value;
}

/** The item at an index that may be absent. */
export const itemAt = <Item>(items: readonly Item[], index: number | undefined): Item | undefined =>
  index === undefined ? undefined : items[index];
