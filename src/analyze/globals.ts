import type { GlobalSite, Hazard } from '../model/facts/index.js';
import type { MockFinder } from './loads/mocks.js';
import type { RequireReference } from './loads/requires.js';
import {
  accessOn,
  callOf,
  dottedName,
  endOf,
  isCall,
  isShorthand,
  isTested,
  isTypeofOperand,
  isWritten,
  memberName,
  spanOf,
  startOf,
  variableSetTo,
} from './syntax/nodes.js';
import { findInCode, type Path, type Tree } from './syntax/tree.js';

const MAIN_MODULE = new Set(['require.main', 'process.mainModule']);

/**
 * `error.stack.split('\n')` or `frame.getFileName()`. The frames of an ES module hold a `file:` URL, which no longer
 * matches `__filename` or `__dirname`.
 */
const READS_FRAMES = /\.stack\b[^\n;,]{0,12}\.(split|match)\(|split\(\w+\.stack\b|\.getFileName\(\)/;

/** The equality test that `path` is a side of, with the other side as text. */
function comparison({ parent, key }: Path): { path: Path; other: string | undefined; equal: boolean } | undefined {
  if (parent?.node.type !== 'BinaryExpression' || !/^[!=]==?$/.test(parent.node.operator)) return undefined;
  const side = key === 'left' ? parent.node.right : parent.node.left;
  const literal = side.type === 'StringLiteral' ? side.value : side.type === 'NullLiteral' ? 'null' : undefined;
  return { path: parent, other: literal ?? dottedName(side), equal: parent.node.operator.startsWith('=') };
}

/**
 * Sorts the uses of `module`, `require`, `__dirname` and `__filename` into `sites`, which have a replacement in an ES
 * module, and `hazards`, which have none. Require calls and exports are handled in loads/ and exports/.
 */
export class GlobalsFinder {
  readonly sites: GlobalSite[] = [];
  readonly hazards: Hazard[] = [];
  readsParent = false;
  readsMain = false;
  private readonly mockCalls: MockFinder;
  private readonly isFolded: (path: Path) => boolean;

  constructor(mockCalls: MockFinder, isFolded: (path: Path) => boolean) {
    this.mockCalls = mockCalls;
    this.isFolded = isFolded;
  }

  find(tree: Tree, requires: RequireReference[]): this {
    const references = (name: string): Path[] => (tree.free.get(name) ?? []).filter((path) => !this.isFolded(path));
    for (const path of references('__dirname')) this.location(path, 'dirname');
    for (const path of references('__filename')) this.location(path, 'filename');
    const hasLocation = this.sites.length > 0;
    const frames = hasLocation ? findInCode(tree, READS_FRAMES) : undefined;
    if (frames !== undefined) this.hazards.push({ code: 'stack-frames', at: frames });
    for (const path of references('module')) this.module(path);
    for (const { path, bridged } of requires) if (!this.isFolded(path)) this.require(path, bridged);
    for (const access of references('process').map(accessOn)) {
      if (access && memberName(access.node) === 'mainModule') this.mainModule(access);
    }
    for (const name of ['require', 'module', '__dirname', '__filename']) this.redeclared(tree, name);
    return this;
  }

  /** `var require = wrap(require)` assigns CommonJS's own variable. */
  private redeclared({ top, text }: Tree, name: string): void {
    const binding = top.bindings?.get(name);
    const [declaration] = binding?.kind === 'var' ? binding.declarations : [];
    const declarator = declaration?.parent?.node;
    if (declarator && !text.slice(startOf(declarator), endOf(declarator)).includes('import.meta'))
      this.hazard('commonjs-name-assigned', declaration, name);
  }

  private hazard(code: Hazard['code'], { node }: Path, detail: string): void {
    this.hazards.push({ code, at: startOf(node), details: [detail] });
  }

  private site(kind: GlobalSite['kind'], { node }: Path): void {
    this.sites.push({ kind, ...spanOf(node) });
  }

  private location(path: Path, kind: 'dirname' | 'filename'): void {
    if (isWritten(path)) return this.hazard('commonjs-name-assigned', path, `__${kind}`);
    // `require.main.filename === __filename` is replaced as a whole, by `mainModule`.
    if (comparison(path)?.other?.match(/^(require\.main|process\.mainModule)\.filename$/)) return;
    this.sites.push({ kind, ...spanOf(path.node), shorthand: isShorthand(path) ? `__${kind}` : undefined });
  }

  private module(path: Path): void {
    const access = accessOn(path);
    if (access) return this.moduleMember(path, access);
    const test = comparison(path);
    if (test && MAIN_MODULE.has(test.other ?? '')) this.site(test.equal ? 'main' : 'not-main', test.path);
    else if (!isTypeofOperand(path)) this.hazard('module-object', path, 'module');
  }

  private moduleMember(path: Path, access: Path): void {
    const name = memberName(access.node);
    if (name === 'exports') return;
    if (name === 'require' && callOf(access)) return this.site('require', access);
    if (name === 'parent') return this.parent(access);
    if (name === 'filename' && !isWritten(access)) return this.site('filename', access);
    if (name === 'path' && !isWritten(access)) return this.site('dirname', access);
    const test = name === 'id' ? comparison(access) : undefined;
    if (test?.other === '.') return this.site(test.equal ? 'main' : 'not-main', test.path);
    this.hazard('module-object', path, name ? `module.${name}` : 'module');
  }

  /** `!module.parent` and `module.parent === null` are old ways to ask whether this is the main module. */
  private parent(access: Path): void {
    // A function's `const parent = module.parent` is assumed to cope with there being none.
    this.readsParent ||= !(access.scope.closure && variableSetTo(access));
    const test = comparison(access);
    if (test?.other === 'null') return this.site(test.equal ? 'main' : 'not-main', test.path);
    const { parent } = access;
    if (parent?.node.type === 'UnaryExpression' && parent.node.operator === '!') return this.site('main', parent);
    if (isTested(access)) return this.site('not-main', access);
    this.hazard('module-object', access, 'module.parent');
  }

  /** `require.main` or `process.mainModule`. */
  private mainModule(access: Path): void {
    // `require.main === module` is recorded from its other side, by `module`.
    if (comparison(access)?.other === 'module') return;
    const member = accessOn(access);
    const byName = member && memberName(member.node) === 'filename' ? comparison(member) : undefined;
    if (byName?.other === '__filename') return this.site(byName.equal ? 'main' : 'not-main', byName.path);
    // `require.main && …` only guards the test that follows it.
    const guarded =
      access.parent?.node.type === 'LogicalExpression' && access.key === 'left' ? access.parent.node : undefined;
    if (guarded?.operator === '&&' && guarded.right.type === 'BinaryExpression') {
      return void this.sites.push({ kind: 'needless', start: startOf(guarded), end: startOf(guarded.right) });
    }
    this.readsMain = true;
    this.hazard('main-module', access, dottedName(access.node) ?? 'require.main');
  }

  private require(path: Path, bridged: boolean): void {
    if (isTypeofOperand(path)) return;
    if (isWritten(path)) return this.requireAssigned(path);
    const access = accessOn(path);
    const name = memberName(access?.node);
    if (access && name === 'main') return this.mainModule(access);
    if (access && name === 'cache') this.mockCalls.followCache(access);
    if (access && name === 'extensions') this.extensions(access);
    if (!bridged) this.site('require', path);
  }

  /** `require = require('esm')(module)` installs another loader. */
  private requireAssigned(path: Path): void {
    const assignment = path.parent?.node;
    if (assignment?.type === 'AssignmentExpression' && isCall(assignment.right)) this.mockCalls.noteHook(path);
    this.hazard('commonjs-name-assigned', path, 'require');
  }

  /** `require.extensions['.js'] = …` changes how scripts load. A handler for `.txt` or the like does not. */
  private extensions(access: Path): void {
    const entry = accessOn(access);
    const isForOtherFiles = /^\.(?!js$|json$|[cm]js$|ts$|coffee$)/.test(memberName(entry?.node) ?? '');
    if (entry && isWritten(entry) && !isForOtherFiles) this.mockCalls.noteHook(entry);
  }
}
