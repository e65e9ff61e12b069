// oxc gives ESTree, and the analyses read Babel's dialect of it. This turns the one into the other, in place where it can.
import type * as t from '@babel/types';
import { type Program, visitorKeys } from 'oxc-parser';
import { type Converter, listOf, type Node, nodeOf, Unsupported } from './node.js';
import { SCRIPT_FORMS } from './script.js';
import { TYPE_FORMS } from './types.js';

/** Babel has room for more than this on any machine. What is nested deeper is for Babel to judge. */
const MAX_DEPTH = 250;

/** For each type of node, the fields that hold its children, and what makes it Babel's once those are. */
const RULES = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [type, { keys, form: SCRIPT_FORMS[type] ?? TYPE_FORMS[type] }]),
);

class TreeConverter implements Converter {
  readonly text: string;
  readonly typed: boolean;
  hasMarkup = false;

  constructor(text: string, typed: boolean) {
    this.text = text;
    this.typed = typed;
  }

  convert(node: Node, depth: number): Node {
    const { type } = node;
    if (type === 'Identifier' && !(this.typed && (node.typeAnnotation || listOf(node.decorators).length))) return node;
    const rule = RULES.get(type);
    if (!rule || depth > MAX_DEPTH) throw new Unsupported();
    for (const key of rule.keys) {
      const child = node[key];
      if (!child) continue;
      if (Array.isArray(child)) this.convertAll(child, depth + 1);
      else {
        const converted = this.convert(nodeOf(child), depth + 1);
        if (converted !== child) node[key] = converted;
      }
    }
    return rule.form?.(node, this) ?? node;
  }

  private convertAll(nodes: (Node | null)[], depth: number): void {
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      if (node) nodes[index] = this.convert(node, depth);
    }
  }
}

/** Throws `Unsupported` for syntax that Babel might read in another way. */
export function toBabel(tree: Program, text: string, typed: boolean): { program: t.Program; hasMarkup: boolean } {
  const converter = new TreeConverter(text, typed);
  const program = converter.convert(nodeOf(tree), 0) as unknown as t.Program;
  return { program, hasMarkup: converter.hasMarkup };
}
