/** A node on its way from one dialect to the other, which neither's types describe. */
export interface Node {
  type: string;
  start: number;
  end: number;
  [field: string]: unknown;
}

export interface Converter {
  readonly text: string;
  readonly typed: boolean;
  hasMarkup: boolean;
}

/** Changes a node whose children are converted, or returns the one to take its place. */
export type Form = (node: Node, converter: Converter) => Node | void;

export class Unsupported extends Error {}

export const nodeOf = (value: unknown): Node => value as Node;
export const listOf = (value: unknown): Node[] => (value ?? []) as Node[];

export const isParenthesized = (node: Node): boolean => node.extra !== undefined;

export function retype(node: Node, type: string): void {
  node.type = type;
}

export function refuse(): never {
  throw new Unsupported();
}
