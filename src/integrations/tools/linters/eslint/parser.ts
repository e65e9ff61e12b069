// The parser that a project gets if its ESLint is too old for `import.meta`, `import()` or string export names.
export const PARSER_FILE = '.eslint-parser.cjs';

/** Each replacement is as long as what it replaces, so that ESLint's positions and fixes hold for the real text. */
export const PARSER_CODE = String.raw`// This ESLint cannot parse some syntax of ES modules, so it is shown names of the same length in its place.
// Delete this file and the "parser" setting with ESLint 8.7 or later.
const espree = require(require.resolve('espree', { paths: [require.resolve('eslint')] }));

const simplify = (code) =>
  code.replace(/\bimport(?=\.meta\b|\()/g, 'Object').replace(/ as .module\.exports./g, ' as moduleExportsKey');

exports.parse = (code, options) => espree.parse(simplify(code), options);
`;
