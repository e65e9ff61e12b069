// Suggestions for a mistyped command, flag or name.

/** " Did you mean …?" for the nearest known name, or nothing if none is near. */
export function didYouMean(given: string, known: readonly string[], prefix = ''): string {
  const [nearest] = known
    .map((name) => ({ name, distance: editDistance(given.toLowerCase(), name.toLowerCase()) }))
    .filter(({ name, distance }) => distance <= Math.max(1, Math.round(name.length / 3)))
    .sort((a, b) => a.distance - b.distance);
  return nearest ? ` Did you mean "${prefix}${nearest.name}"?` : '';
}

/** Levenshtein distance, except that two swapped neighbours, as in `--verfiy`, count as one edit. */
export function editDistance(a: string, b: string): number {
  const rows: number[][] = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1]!, [i]];
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2]![j - 2]! + 1 : Infinity;
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + Number(a[i - 1] !== b[j - 1]), swap));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}
