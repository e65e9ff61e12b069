/** The build puts this in place of an array's `flatMap`, which takes ten times as long in Node 20. */
export function flatMap<Item, Result>(
  items: readonly Item[],
  map: (item: Item, index: number, items: readonly Item[]) => Result | readonly Result[],
): Result[] {
  const all: Result[] = [];
  for (let index = 0, { length } = items; index < length; index++) {
    const result = map(items[index] as Item, index, items);
    if (Array.isArray(result)) for (const item of result as Result[]) all.push(item);
    else all.push(result as Result);
  }
  return all;
}
