// Where Babel 7's nodes for TypeScript differ from typescript-eslint's, as far as the analyses look.
import { type Form, listOf, type Node, nodeOf, refuse } from './node.js';

function withTypeParameters(node: Node): void {
  if (!node.typeArguments) return;
  node.typeParameters = node.typeArguments;
  node.typeArguments = null;
}

function typedClass(node: Node): void {
  if (node.superTypeArguments) node.superTypeParameters = node.superTypeArguments;
  node.start = Math.min(node.start, listOf(node.decorators)[0]?.start ?? node.start);
}

/** `a.b` in `implements a.b` is a type's name to Babel, and no expression. */
function qualifiedName(node: Node): Node {
  const { type, start, end, object, property } = node;
  if (type === 'MemberExpression')
    return { type: 'TSQualifiedName', start, end, left: qualifiedName(nodeOf(object)), right: property };
  return type === 'Identifier' || type === 'TSQualifiedName' ? node : refuse();
}

const heritage = ({ start, end, expression, typeArguments }: Node): Node => ({
  type: 'TSExpressionWithTypeArguments',
  start,
  end,
  expression: qualifiedName(nodeOf(expression)),
  typeParameters: typeArguments,
});

/** `namespace a.b {}` is one namespace inside another. */
function nested(node: Node): Node {
  const id = nodeOf(node.id);
  if (id.type !== 'TSQualifiedName') return node;
  const inner = { ...node, start: nodeOf(id.right).start, id: id.right, declare: false };
  return nested({ ...node, id: id.left, body: inner });
}

/** `@Injectable() export class A {}` starts at its decorator, and `export import a = b` is one node. */
function exported(node: Node): Node | undefined {
  if (!node.declaration) return undefined;
  const declaration = nodeOf(node.declaration);
  node.start = Math.min(node.start, declaration.start);
  const isImport = declaration.type === 'TSImportEqualsDeclaration';
  return isImport ? { ...declaration, start: node.start, isExport: true } : undefined;
}

export const TYPE_FORMS: Record<string, Form | undefined> = {
  CallExpression: withTypeParameters,
  NewExpression: withTypeParameters,
  TSInstantiationExpression: withTypeParameters,
  TSTypeQuery: withTypeParameters,
  TSTypeReference: withTypeParameters,
  ClassDeclaration: typedClass,
  ClassExpression: typedClass,
  TSClassImplements: heritage,
  TSInterfaceHeritage: heritage,
  TSModuleDeclaration: nested,
  ExportNamedDeclaration: exported,
  ExportDefaultDeclaration: exported,
  TSImportEqualsDeclaration: (node) => ({ ...node, isExport: false }),
  TSEnumDeclaration: ({ body, ...node }) => ({ ...node, members: nodeOf(body).members }),
  TSImportType: ({ source, typeArguments, ...node }) => ({ ...node, argument: source, typeParameters: typeArguments }),
};
