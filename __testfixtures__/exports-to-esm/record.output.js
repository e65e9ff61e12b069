/** Adds two numbers. */
export function add(a, b) {
  return a + b;
}

export const ZERO = 0;
