// Tables that tell the walk (walk.ts) which children to visit and which nodes to list.
import type * as t from '@babel/types';

/** The child fields of node types that need no special handling, in the order in which they run. */
export const CHILD_KEYS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    ArrayExpression: ['elements'],
    ArrayPattern: ['elements'],
    AssignmentPattern: ['left', 'right'],
    BooleanLiteral: [],
    ConditionalExpression: ['test', 'consequent', 'alternate'],
    Decorator: ['expression'],
    DoWhileStatement: ['body', 'test'],
    ExportAllDeclaration: [],
    ExportDefaultDeclaration: ['declaration'],
    IfStatement: ['test', 'consequent', 'alternate'],
    ImportExpression: ['source', 'options'],
    JSXAttribute: ['value'],
    JSXElement: ['openingElement', 'children'],
    JSXExpressionContainer: ['expression'],
    JSXFragment: ['children'],
    JSXMemberExpression: ['object'],
    JSXSpreadAttribute: ['argument'],
    JSXSpreadChild: ['expression'],
    NullLiteral: [],
    ObjectExpression: ['properties'],
    ObjectPattern: ['properties'],
    RestElement: ['argument'],
    ReturnStatement: ['argument'],
    SequenceExpression: ['expressions'],
    SpreadElement: ['argument'],
    SwitchCase: ['test', 'consequent'],
    TaggedTemplateExpression: ['tag', 'quasi'],
    TemplateLiteral: ['expressions'],
    ThrowStatement: ['argument'],
    TryStatement: ['block', 'handler', 'finalizer'],
    TSEnumMember: ['initializer'],
    TSExportAssignment: ['expression'],
    TSModuleBlock: ['body'],
    TSNonNullExpression: ['expression'],
    TSQualifiedName: ['left'],
    TypeCastExpression: ['expression'],
    UnaryExpression: ['argument'],
    UpdateExpression: ['argument'],
    WhileStatement: ['test', 'body'],
    WithStatement: ['object', 'body'],
    YieldExpression: ['argument'],
  }),
);

/** Node types that are always listed in `Tree.nodes`. The walk's own cases add others. */
export const COLLECTED: ReadonlySet<string> = new Set<t.Node['type']>([
  'ExportAllDeclaration',
  'ExportDefaultDeclaration',
  'ImportExpression',
  'JSXElement',
  'JSXFragment',
  'MetaProperty',
  'Super',
  'TemplateLiteral',
  'ThrowStatement',
  'TSExportAssignment',
  'WithStatement',
]);

export const isNode = (value: unknown): value is t.Node =>
  typeof value === 'object' && value !== null && typeof (value as { type?: unknown }).type === 'string';

export const fieldOf = (node: t.Node, key: string): unknown => (node as unknown as Record<string, unknown>)[key];

/** In the order in which they are written. */
export const childrenOf = (node: t.Node): t.Node[] =>
  Object.values(node)
    .flat()
    .filter(isNode)
    .sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
