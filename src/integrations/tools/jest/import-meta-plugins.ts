// The files that a project gets so that sources with `import.meta` still run where Jest compiles them to CommonJS.
import type { Style } from '../../../model/text.js';

export interface PluginStyle extends Style {
  isModule: boolean;
}

const COMMENT = `// Jest compiles the sources to CommonJS, which has no import.meta. This gives it back its meaning,
// and drops the declarations that stand in for CommonJS's own variables.`;

function styled(code: string, { quote, semicolon, indent, eol }: Style): string {
  const requoted = quote === '"' ? code.replace(/^(?!\/\/).*/gm, (line) => line.replaceAll("'", '"')) : code;
  return requoted
    .replace(/;$/gm, semicolon)
    .replace(/^( {2})+/gm, (margin) => indent.repeat(margin.length / 2))
    .replaceAll('\n', eol);
}

export function typeScriptPlugin(style: PluginStyle): string {
  const declare = style.isModule ? 'export const ' : 'exports.';
  const code = `${COMMENT}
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
  return styled(code, style);
}

export function babelPlugin(style: PluginStyle): string {
  const code = `${COMMENT.replace(/,\n.*/, '.')}
const META = \`({
  dirname: module.path,
  filename: module.filename,
  url: require('url').pathToFileURL(module.filename).href,
})\`;

${style.isModule ? 'export default' : 'module.exports ='} ({ template }) => ({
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
  return styled(code, style);
}
