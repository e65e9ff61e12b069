// Reads a migrated tree itself, so that every tool is counted the same way and none by its own report.
import fs from 'node:fs';
import path from 'node:path';
import jscodeshift from 'jscodeshift';
import { readJson } from './cache.js';

const j = jscodeshift.withParser('babylon');
const COMMONJS_NAME = /^(require|module|exports|__dirname|__filename)$/;

/** The JavaScript files of a project, dependencies aside. */
export function scriptsIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return /^(node_modules|\.git|\.esmshift)$/.test(entry.name) ? [] : scriptsIn(file);
    return /\.[cm]?js$/.test(entry.name) ? [file] : [];
  });
}

function isModule(file) {
  if (!file.endsWith('.js')) return file.endsWith('.mjs');
  let folder = path.dirname(file);
  while (!fs.existsSync(path.join(folder, 'package.json'))) folder = path.dirname(folder);
  return readJson(path.join(folder, 'package.json')).type === 'module';
}

const isMemberOf = ({ name, parent }, property) => name === 'object' && parent.node.property.name === property;
const isVariable = ({ name, parent }) => !/^(property|key|imported|exported)$/.test(name) || parent.node.computed;

/** `require.resolve` loads nothing, and a `typeof` test uses nothing. */
function usesCommonJs(use) {
  const { name } = use.node;
  if (!isVariable(use) || use.parent.node.operator === 'typeof') return false;
  const scope = use.scope.lookup(name);
  const standsIn = name === 'exports' ? use.name === 'object' : name === 'module' && isMemberOf(use, 'exports');
  return !scope || (scope.isGlobal && standsIn);
}

function isBridge(call, tree) {
  const { callee } = call.node;
  if ((callee.property ?? callee).name !== 'createRequire' || isMemberOf(call, 'resolve')) return false;
  const { id } = call.parent.node;
  const loads = (use) => use.node !== id && isVariable(use) && !isMemberOf(use, 'resolve');
  return !id || tree.find(j.Identifier, { name: id.name }).some(loads);
}

function isClean(file) {
  let tree;
  try {
    tree = j(fs.readFileSync(file, 'utf8'));
  } catch {
    return false;
  }
  const names = tree.find(j.Identifier, ({ name }) => COMMONJS_NAME.test(name));
  return !names.some(usesCommonJs) && !tree.find(j.CallExpression).some((call) => isBridge(call, tree));
}

export function countFormats(root) {
  const files = scriptsIn(root);
  const modules = files.filter(isModule);
  return { files: files.length, esm: modules.length, clean: modules.filter(isClean).length };
}
