// The files that a project gets so that sources with `import.meta` still run where Jest compiles them to CommonJS.

const COMMENT = `// Jest compiles the sources to CommonJS, which has no import.meta. This gives it back its meaning,
// and drops the declarations that stand in for CommonJS's own variables.`;

/** The text of a transformer for ts-jest's `astTransformers`. */
export function typeScriptPlugin(isModule: boolean): string {
  const declare = isModule ? 'export const ' : 'exports.';
  return `${COMMENT}
${declare}name = 'import-meta';
${declare}version = 1;

${declare}factory = ({ configSet }) => {
  const ts = configSet.compilerModule;
  const make = ts.factory;
  const standsIn = (node) =>
    ts.isVariableStatement(node) &&
    /^const (require|__dirname|__filename) =/.test(node.getText());
  const meta = () => {
    const filename = make.createIdentifier('__filename');
    const dirname = make.createIdentifier('__dirname');
    const scheme = make.createStringLiteral('file://');
    return make.createObjectLiteralExpression([
      make.createPropertyAssignment('dirname', dirname),
      make.createPropertyAssignment('filename', filename),
      make.createPropertyAssignment('url', make.createAdd(scheme, filename)),
    ]);
  };
  return (context) => (file) => {
    const visit = (node) => {
      if (node.parent === file && standsIn(node)) {
        return undefined;
      }
      if (ts.isMetaProperty(node) && node.name.text === 'meta') {
        return meta();
      }
      return ts.visitEachChild(node, visit, context);
    };
    return ts.visitNode(file, visit);
  };
};
`;
}

/** The text of a Babel plugin. Its output calls `module.require`, since the file may declare a `require` of its own. */
export function babelPlugin(isModule: boolean): string {
  return `${COMMENT.replace(/,\n.*/, '.')}
const META = \`({
  dirname: module.path,
  filename: module.filename,
  url: module.require('url').pathToFileURL(module.filename).href,
})\`;

${isModule ? 'export default' : 'module.exports ='} ({ template }) => ({
  visitor: {
    Program: {
      exit(program) {
        program.traverse({
          MetaProperty(path) {
            if (path.node.meta.name === 'import') {
              path.replaceWith(template.expression.ast(META));
            }
          },
        });
      },
    },
  },
});
`;
}
