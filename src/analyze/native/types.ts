// Where Babel 7's nodes for TypeScript differ from typescript-eslint's, as far as the analyses look.
import { type Form, type Node, nodeOf, refuse } from './node.js';

function withTypeParameters(node: Node): void {
  if (!node.typeArguments) return;
  node.typeParameters = node.typeArguments;
  node.typeArguments = null;
}

function withSuperTypeParameters(node: Node): void {
  if (node.superTypeArguments) node.superTypeParameters = node.superTypeArguments;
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

/** `export import a = b` */
function exportedImport({ start, declaration }: Node): Node | undefined {
  const isImport = declaration && nodeOf(declaration).type === 'TSImportEqualsDeclaration';
  return isImport ? { ...nodeOf(declaration), start, isExport: true } : undefined;
}

export const TYPE_FORMS: Record<string, Form | undefined> = {
  CallExpression: withTypeParameters,
  NewExpression: withTypeParameters,
  TSInstantiationExpression: withTypeParameters,
  TSTypeQuery: withTypeParameters,
  TSTypeReference: withTypeParameters,
  ClassDeclaration: withSuperTypeParameters,
  ClassExpression: withSuperTypeParameters,
  TSClassImplements: heritage,
  TSInterfaceHeritage: heritage,
  TSModuleDeclaration: nested,
  ExportNamedDeclaration: exportedImport,
  TSImportEqualsDeclaration: (node) => ({ ...node, isExport: false }),
  TSEnumDeclaration: ({ body, ...node }) => ({ ...node, members: nodeOf(body).members }),
  TSImportType: ({ source, typeArguments, ...node }) => ({ ...node, argument: source, typeParameters: typeArguments }),
};
