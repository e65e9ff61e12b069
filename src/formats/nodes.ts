// The offsets and children of Babel's nodes, for both settings scripts and source files.
import type * as t from '@babel/types';
import type { Span } from '../model/text.js';
import { reachable } from '../support/graphs.js';

// Babel's types allow a node without offsets, for those that a plugin builds. A parsed node always has them.
export const startOf = (node: t.Node | t.Comment): number => node.start as number;
export const endOf = (node: t.Node | t.Comment): number => node.end as number;
export const spanOf = (node: t.Node): Span => ({ start: startOf(node), end: endOf(node) });

const isNode = (it: unknown): it is t.Node => typeof (it as Partial<t.Node> | null)?.type === 'string';

export const childrenOf = (node: t.Node): t.Node[] => Object.values(node).flat().filter(isNode);

/** A node and all the nodes inside it, outer ones first. */
export const descendantsOf = (root: t.Node): t.Node[] => [...reachable([root], childrenOf)];
