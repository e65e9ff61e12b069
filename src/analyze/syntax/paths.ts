// Works out the file paths that code builds, as in `path.join(__dirname, 'views', name)`, without running it.
import { posix } from 'node:path';
import type * as t from '@babel/types';
import { bindingOf, type Call, calleeName, constantValue, dottedName, isCall, isMember, memberName } from './nodes.js';
import { originOf } from './origins.js';
import type { Scope } from './tree.js';

/** Placeholder characters in an evaluated string: the file's folder, an unknown part, and `process.cwd()`. */
export const HERE = '\u0001';
export const UNKNOWN = '\u0002';
export const CWD = '\u0003';
const MAX_DEPTH = 12;

const isImportMeta = (node: t.Node, name: string): boolean =>
  isMember(node) && node.object.type === 'MetaProperty' && memberName(node) === name;

/** Whether a call is `path.join`, `fileURLToPath`, `new URL` or the like, however the module was imported. */
export function isPathCall(call: Call, scope: Scope): boolean {
  if (!/^(join|resolve|normalize|dirname|fileURLToPath|pathToFileURL|URL)$/.test(calleeName(call) ?? '')) return false;
  const { callee } = call;
  // A bare name must come from a path or URL module, or be a global: a promise's `resolve` does not count.
  if (!isMember(callee)) return /path|^url$|^global$/.test(originOf(callee, scope));
  const [first] = isCall(callee.object) ? callee.object.arguments : [];
  const owner =
    first?.type === 'StringLiteral' ? first.value : (memberName(callee.object) ?? identifierName(callee.object));
  return /path|^posix$|^url$/i.test(owner);
}

const identifierName = (node: t.Node): string => (node.type === 'Identifier' ? node.name : '');

/** Evaluates a string or a path as far as it can: `__dirname + '/' + name` gives `HERE`, a slash and `UNKNOWN`. */
export class PathEvaluator {
  private readonly fileName: string;

  constructor(fileName: string) {
    this.fileName = fileName;
  }

  evaluate(node: t.Node | null | undefined, scope: Scope, depth = 0): string {
    if (!node || depth > MAX_DEPTH) return UNKNOWN;
    const inner = (child: t.Node | undefined): string => this.evaluate(child, scope, depth + 1);
    switch (node.type) {
      case 'StringLiteral':
        return node.value;
      case 'TemplateLiteral':
        return node.quasis.map((part, i) => part.value.cooked + (part.tail ? '' : inner(node.expressions[i]))).join('');
      case 'BinaryExpression':
        return node.operator === '+' ? inner(node.left) + inner(node.right) : UNKNOWN;
      case 'Identifier':
        return this.variable(node, scope, depth);
      default:
        return isCall(node) ? resultOf(node, scope, inner) : this.metaProperty(node);
    }
  }

  private metaProperty(node: t.Node): string {
    if (isImportMeta(node, 'dirname')) return HERE;
    return isImportMeta(node, 'filename') || isImportMeta(node, 'url') ? `${HERE}/${this.fileName}` : UNKNOWN;
  }

  private variable(node: t.Identifier, scope: Scope, depth: number): string {
    const binding = bindingOf(node, scope);
    if (binding) return this.evaluate(constantValue(binding), binding.scope, depth + 3);
    if (node.name === '__dirname') return HERE;
    return node.name === '__filename' ? `${HERE}/${this.fileName}` : UNKNOWN;
  }
}

function resultOf(call: Call, scope: Scope, evaluate: (node: t.Node) => string): string {
  if (dottedName(call.callee) === 'process.cwd') return CWD;
  return isPathCall(call, scope) ? combine(calleeName(call), call.arguments.map(evaluate)) : UNKNOWN;
}

function combine(operation: string | undefined, parts: string[]): string {
  const [first = UNKNOWN, second] = parts;
  if (operation === 'dirname') return `${first}/..`;
  if (operation === 'URL') return second?.startsWith(HERE) ? `${second}/../${first}` : UNKNOWN;
  if (operation !== 'resolve') return parts.join('/');
  const from = parts.findLastIndex((part) => part.startsWith(HERE) || part.startsWith(CWD) || part.startsWith('/'));
  return from === -1 ? `${first.startsWith(UNKNOWN) ? UNKNOWN : CWD}/${parts.join('/')}` : parts.slice(from).join('/');
}

/** Turns a path under `HERE` into a relative specifier; other strings are left as they are. */
export function relativeToHere(value: string): string {
  if (!value.startsWith(HERE)) return value;
  const rest = value.slice(1);
  if (rest.startsWith(UNKNOWN)) return `./${rest}`;
  // In `__dirname + './../lib'`, the first dot joins the folder's name, and `..` then leaves that folder again.
  if (rest !== '' && !/^[/\\]/.test(rest)) {
    const left = posix.normalize(`../${value}`);
    return left.includes(HERE) ? UNKNOWN : left;
  }
  const path = posix.normalize(`./${rest}`);
  if (path === './') return path;
  return path.startsWith('../') || path === '..' ? path : `./${path}`;
}

export const isKnown = (value: string): boolean => !value.includes(UNKNOWN) && !value.includes(HERE);

/** The folders after the last unknown part of an evaluated path: `/routes` for `path.join(base, 'routes')`. */
export const foldersAtEnd = (value: string): string | undefined =>
  new RegExp(`${UNKNOWN}((?:/+[\\w-]+)+)/*$`).exec(value)?.[1]?.replace(/\/+/g, '/');
