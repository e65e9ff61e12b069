// Helpers for parsed JSON of unknown shape.

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Every string in a JSON value, with the keys that lead to it. */
export function stringsIn(value: unknown, keys: (string | number)[] = []): [keys: (string | number)[], text: string][] {
  if (typeof value === 'string') return [[keys, value]];
  if (Array.isArray(value)) return value.flatMap((item, index) => stringsIn(item, [...keys, index]));
  return isObject(value) ? Object.entries(value).flatMap(([key, item]) => stringsIn(item, [...keys, key])) : [];
}

/** Undefined for a text that is not strict JSON. */
export function strictJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
