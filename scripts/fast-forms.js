// A run is over before V8 has optimized most of its code, so the build spells three forms as the interpreter likes them.
// Each keeps its meaning. The types say where a value is an array.
import ts from 'typescript';

const { factory } = ts;

/** A transformer for the TypeScript compiler. */
export function fastForms(checker) {
  const isArrayType = (type) =>
    type.isUnion()
      ? type.types.every(isArrayType)
      : checker.isArrayType(type) || checker.isTupleType(type) || /^RegExp\w+Array$/.test(type.symbol?.name ?? '');
  const isArray = (node) => isArrayType(checker.getNonNullableType(checker.getTypeAtLocation(node)));
  const isOverArray = (loop) =>
    !loop.awaitModifier && ts.isVariableDeclarationList(loop.initializer) && isArray(loop.expression);
  const takesFromArray = (pattern) =>
    !pattern.elements.some((it) => it.dotDotDotToken) &&
    isArray(pattern) &&
    (!pattern.parent.initializer || isArray(pattern.parent.initializer));

  return (context) => {
    const visit = (original) => {
      const node = ts.visitEachChild(original, visit, context);
      if (ts.isForOfStatement(original) && isOverArray(original)) return byIndex(node);
      if (ts.isArrayBindingPattern(original) && takesFromArray(original)) return byKeys(node);
      return ts.isObjectLiteralExpression(node) ? withEmptySpread(node) : node;
    };
    return visit;
  };
}

/** `for (const item of list)` makes an iterator, and an object for each step. */
function byIndex({ initializer, expression, statement }) {
  const [list, at] = [factory.createUniqueName('list'), factory.createUniqueName('at')];
  const variable = (name, value) => factory.createVariableDeclaration(name, undefined, undefined, value);
  const item = variable(initializer.declarations[0].name, factory.createElementAccessExpression(list, at));
  const declaration = factory.createVariableDeclarationList([item], initializer.flags & ts.NodeFlags.BlockScoped);
  return factory.createForStatement(
    factory.createVariableDeclarationList(
      [variable(list, expression), variable(at, factory.createNumericLiteral(0))],
      ts.NodeFlags.Let,
    ),
    factory.createLessThan(at, factory.createPropertyAccessExpression(list, 'length')),
    factory.createPostfixIncrement(at),
    factory.createBlock([factory.createVariableStatement(undefined, declaration), statement], true),
  );
}

/** So does `[a, b]`, where `{ 0: a, 1: b }` only reads. */
function byKeys({ elements }) {
  return factory.createObjectBindingPattern(
    elements.flatMap((it, index) =>
      ts.isOmittedExpression(it)
        ? []
        : factory.createBindingElement(undefined, factory.createNumericLiteral(index), it.name, it.initializer),
    ),
  );
}

/**
 * Node 20 gives each `{ ...a, b }` a hidden class of its own. That takes thirty times as long as the copy, and slows
 * all code that reads the object. It does not happen when the spread is not the first thing in the braces.
 */
function withEmptySpread(node) {
  const { properties } = node;
  return properties.length > 1 && ts.isSpreadAssignment(properties[0])
    ? factory.updateObjectLiteralExpression(node, [factory.createSpreadAssignment(factory.createNull()), ...properties])
    : node;
}
