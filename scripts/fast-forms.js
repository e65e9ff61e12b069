// A run is over before V8 has optimized most of its code, so the build spells a few forms as the interpreter likes them.
// Each keeps its meaning. The types say where a value is an array.
import path from 'node:path';
import ts from 'typescript';

const { factory } = ts;

/** A transformer for the TypeScript compiler. `helper` is the source file that exports `flatMap`. */
export function fastForms(checker, helper) {
  const isArrayType = (type) =>
    type.isUnion()
      ? type.types.every(isArrayType)
      : checker.isArrayType(type) || checker.isTupleType(type) || /^RegExp\w+Array$/.test(type.symbol?.name ?? '');
  const isArray = (node) => isArrayType(checker.getNonNullableType(checker.getTypeAtLocation(node)));
  const isOver = (loop, test) =>
    !loop.awaitModifier && ts.isVariableDeclarationList(loop.initializer) && test(loop.expression);
  const callsOnArray = (node, method, count) =>
    ts.isCallExpression(node) &&
    !ts.isOptionalChain(node) &&
    node.arguments.length === count &&
    ts.isPropertyAccessExpression(node.expression) &&
    node.expression.name.text === method &&
    isArray(node.expression.expression);
  const isOverEntries = (loop) => {
    const pattern = isOver(loop, (it) => callsOnArray(it, 'entries', 0)) && loop.initializer.declarations[0].name;
    return (
      pattern && ts.isArrayBindingPattern(pattern) && pattern.elements.length === 2 && pattern.elements.every(isPlain)
    );
  };
  const takesFromArray = (pattern) =>
    !pattern.elements.some((it) => it.dotDotDotToken) &&
    isArray(pattern) &&
    (!pattern.parent.initializer || isArray(pattern.parent.initializer));

  function fasterForm(original, node) {
    if (ts.isForOfStatement(original) && isOverEntries(original)) return entriesByIndex(node);
    if (ts.isForOfStatement(original) && isOver(original, isArray))
      return byIndex(node, node.expression, (_, item) => [[node.initializer.declarations[0].name, item]]);
    if (ts.isArrayBindingPattern(original) && takesFromArray(original)) return byKeys(node);
    return ts.isObjectLiteralExpression(node) ? withEmptySpread(node) : node;
  }

  return (context) => (file) => {
    let flatMap;
    const visit = (original) => {
      const node = ts.visitEachChild(original, visit, context);
      if (!callsOnArray(original, 'flatMap', 1) || file.fileName.endsWith('.cts')) return fasterForm(original, node);
      flatMap ??= factory.createUniqueName('flatMap');
      return factory.createCallExpression(flatMap, undefined, [node.expression.expression, ...node.arguments]);
    };
    const result = visit(file);
    return flatMap ? withImport(result, flatMap, helper) : result;
  };
}

const isPlain = (element) => ts.isBindingElement(element) && !element.initializer && !element.dotDotDotToken;

function withImport(file, local, helper) {
  const relative = path.posix.relative(path.posix.dirname(file.fileName), helper).replace(/\.ts$/, '.js');
  const names = factory.createNamedImports([
    factory.createImportSpecifier(false, factory.createIdentifier('flatMap'), local),
  ]);
  const declaration = factory.createImportDeclaration(
    undefined,
    factory.createImportClause(false, undefined, names),
    factory.createStringLiteral(relative.startsWith('.') ? relative : `./${relative}`),
  );
  return factory.updateSourceFile(file, [declaration, ...file.statements]);
}

/** `for (const item of list)` makes an iterator, and an object for each step. */
function byIndex({ initializer, statement }, expression, variablesOf) {
  const [list, at] = [factory.createUniqueName('list'), factory.createUniqueName('at')];
  const variable = (name, value) => factory.createVariableDeclaration(name, undefined, undefined, value);
  const variables = variablesOf(at, factory.createElementAccessExpression(list, at)).map((it) => variable(...it));
  const declaration = factory.createVariableDeclarationList(variables, initializer.flags & ts.NodeFlags.BlockScoped);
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

/** `for (const [index, item] of list.entries())` makes a pair as well. */
function entriesByIndex(loop) {
  const [index, item] = loop.initializer.declarations[0].name.elements;
  return byIndex(loop, loop.expression.expression.expression, (at, value) => [
    [index.name, at],
    [item.name, value],
  ]);
}

/** `[a, b]` makes an iterator too, where `{ 0: a, 1: b }` only reads. */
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
