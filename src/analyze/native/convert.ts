// oxc gives ESTree, and the analyses read Babel's dialect of it. This turns the one into the other, in place where it can.
import type * as t from '@babel/types';
import { type Program, visitorKeys } from 'oxc-parser';
import { type Converter, type Form, listOf, type Node, nodeOf, Unsupported } from './node.js';
import { literal, SCRIPT_FORMS } from './script.js';
import { TYPE_FORMS } from './types.js';

/** Babel has room for more than this on any machine. What is nested deeper is for Babel to judge. */
const MAX_DEPTH = 250;

/** For each type of node, the fields that hold its children, and what makes it Babel's once those are. */
const rulesFor = (isUsed: (key: string) => boolean): Map<string, { keys: string[]; form: Form | undefined }> =>
  new Map(
    Object.entries(visitorKeys).map(([type, keys]) => [
      type,
      { keys: keys.filter(isUsed), form: SCRIPT_FORMS[type] ?? TYPE_FORMS[type] },
    ]),
  );

const TYPED_RULES = rulesFor(() => true);
const PLAIN_RULES = rulesFor((key) => !/^(type[A-Z]|returnType$|superTypeArguments$|implements$)/.test(key));

class TreeConverter implements Converter {
  readonly text: string;
  readonly typed: boolean;
  hasMarkup = false;
  private readonly rules: typeof TYPED_RULES;

  constructor(text: string, typed: boolean) {
    this.text = text;
    this.typed = typed;
    this.rules = typed ? TYPED_RULES : PLAIN_RULES;
  }

  /** Most nodes are of a few types, whose fields are quicker to read by name than by a rule. */
  convert(node: Node, depth: number): Node {
    const { type } = node;
    if (type === 'Identifier' && !(this.typed && (node.typeAnnotation || listOf(node.decorators).length))) return node;
    if (depth > MAX_DEPTH) throw new Unsupported();
    switch (type) {
      case 'MemberExpression':
        node.object = this.convert(nodeOf(node.object), depth + 1);
        node.property = this.convert(nodeOf(node.property), depth + 1);
        return node;
      case 'Literal':
        literal(node);
        return node;
      case 'ExpressionStatement':
        node.expression = this.convert(nodeOf(node.expression), depth + 1);
        return node;
      case 'ThisExpression':
        return node;
      case 'BinaryExpression':
      case 'LogicalExpression':
        node.left = this.convert(nodeOf(node.left), depth + 1);
        node.right = this.convert(nodeOf(node.right), depth + 1);
        return node;
      case 'CallExpression':
        if (this.typed) break;
        node.callee = this.convert(nodeOf(node.callee), depth + 1);
        this.convertAll(listOf(node.arguments), depth + 1);
        return node;
      default:
    }
    return this.convertByRule(node, type, depth);
  }

  private convertByRule(node: Node, type: string, depth: number): Node {
    const rule = this.rules.get(type);
    if (!rule) throw new Unsupported();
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
