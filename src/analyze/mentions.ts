// Finds the paths that a file names outside its requires and imports, as in `fork(path.join(__dirname, 'job.js'))`. A
// file that is renamed, or becomes an ES module, may break such code.
import type * as t from '@babel/types';
import type { NamedPath } from '../model/facts/index.js';
import type { LoadCollector } from './loads/collector.js';
import {
  accessOn,
  calleeName,
  callOf,
  callTaking,
  dottedName,
  endOf,
  isCall,
  isConstant,
  isMember,
  keyName,
  memberName,
  startOf,
  variableSetTo,
} from './syntax/nodes.js';
import { originOf } from './syntax/origins.js';
import { CWD, foldersAtEnd, HERE, isPathCall, relativeToHere, UNKNOWN } from './syntax/paths.js';
import { timingOf } from './syntax/timing.js';
import { nodesOf, type Path } from './syntax/tree.js';

/**
 * What a call does with a path, guessed from its name: Node's `fs` and `child_process`, Express's `res.sendFile` and
 * `express.static`, `glob`, and `new Worker`.
 */
const ROLES: [RegExp, NamedPath['role']][] = [
  [/^(readFile|createReadStream|copy|cp(Sync)?$|sendFile|static|serve(Static)?$)/, 'read'],
  [/^(writeFile|createWriteStream)/, 'write'],
  [/^(readdir|opendir|glob|walk)/, 'list'],
  [/^(fork|(Shared)?Worker|spawn|exec)/, 'start'],
];

const PICKS_A_VALUE = /^(Conditional|Logical)Expression$/;
/** `./a`, `a.js` or `lib/a`. */
const LOOKS_LIKE_PATH = /^\.\.?\/|\.[cm]?[jt]sx?$|^[\w.-]+\/[\w./*-]*$/;
/** `src/*.json` and `public/*.{css,html}` find no script. */
const GLOB_OF_OTHER_FILES = /\*[\w.-]*\.(?!.*([jt]sx?|vue|svelte)\b)(\w+|\{[\w,]+\})$/;
/** CommonJS inside a string, as in `writeFileSync(file, 'module.exports = ' + json)`. */
const COMMONJS_TEXT = /\bmodule\.exports\b|\bexports\.\w+ *=|\brequire\(/;
/** The scripts in a command line: `job.js` in `node job.js --fast`. */
const IN_COMMAND = /(?<=\s)[\w@./-]+\.[cm]?js(?=\s|$)/g;

/** The template, `+` or `path.join(…)` directly around a part of a path, if there is one. */
function builderAround(path: Path): Path | undefined {
  const { parent } = path;
  const node = parent?.node;
  if (node?.type === 'TemplateLiteral' || (node?.type === 'BinaryExpression' && node.operator === '+')) return parent;
  return path.key === 'arguments' && isCall(node) && isPathCall(node, path.scope) ? parent : undefined;
}

/** An item of an array is used as the array is: `spawn('node', ['job.js'])`. */
const withItsList = (path: Path): Path => (path.parent?.node.type === 'ArrayExpression' ? path.parent : path);

function roleOf(path: Path): NamedPath['role'] {
  const call = callTaking(withItsList(path))?.node;
  const name = (call && calleeName(call)) ?? '';
  return ROLES.find(([pattern]) => pattern.test(name))?.[1] ?? roleAsChoice(path);
}

/** `readdirSync('jobs')`, or `const folder = path.join(base, 'jobs')` with `readdirSync(folder)`. */
function isListed(word: Path): boolean {
  const built = builderAround(word) ?? word;
  return [built, ...(variableSetTo(built)?.references ?? [])].some((it) => roleOf(it) === 'list');
}

/** In `const name = process.argv[2] || 'config.js'`, the string takes its role from the calls that get `name`. */
function roleAsChoice(path: Path): NamedPath['role'] {
  let choice = path;
  while (choice.parent && choice.key !== 'test' && PICKS_A_VALUE.test(choice.parent.node.type)) choice = choice.parent;
  if (choice === path) return 'other';
  const calls = (variableSetTo(choice)?.references ?? [choice]).filter(callTaking);
  const [role = 'other', ...others] = new Set(calls.map(roleOf));
  return others.length === 0 ? role : 'other';
}

/** `load(path)`, `load({ dirname: path })` or `load({ models: [path] })`, called while the file loads. */
function isPassedAtLoad(path: Path): boolean {
  const value = withItsList(path);
  const argument = value.parent?.node.type === 'ObjectProperty' ? (value.parent.parent ?? value) : value;
  return timingOf(path) !== 'lazy' && callTaking(argument) !== undefined;
}

/** The strings of Express's `res.redirect('./confirmation')` and of `{ href: './login' }` are URLs, not files. */
function isTakenAsUrl(path: Path): boolean {
  const [call, parent] = [callTaking(path)?.node, path.parent?.node];
  const taker = parent?.type === 'ObjectProperty' ? keyName(parent.key, parent.computed) : call && calleeName(call);
  return /^(redirect\w*|location|navigate\w*|fetch|href|url|link)$/.test(taker ?? '');
}

/** `owners.set('src/a.js', team)` and `console.log('src/a.js')` never reach the file system. */
function isOnlyText(path: Path<t.StringLiteral>): boolean {
  const call = callTaking(path)?.node;
  if (!/\.\w+$/.test(path.node.value) && isTakenAsUrl(path)) return true;
  if (!call || !isMember(call.callee)) return false;
  return (
    dottedName(call.callee.object) === 'console' ||
    (call.arguments[0] === path.node && /^(set|get|has)$/.test(calleeName(call) ?? ''))
  );
}

/**
 * `__filename.endsWith('js')` asks whether this is the file that tsc built, or its source. That hands the path to no
 * other code, and the answer is the same after a rename to `.cjs` or `.mjs`.
 */
function asksForLanguage(filename: Path): boolean {
  const access = accessOn(filename);
  const ending = access && memberName(access.node) === 'endsWith' ? callOf(access)?.node.arguments[0] : undefined;
  return ending?.type === 'StringLiteral' && /^[jt]s$/.test(ending.value);
}

function isProjectScript(evaluated: string, relative: string): boolean {
  const isInProject = evaluated.includes(HERE) || !evaluated.startsWith(UNKNOWN);
  return isInProject && relative.endsWith('.js') && !relative.startsWith('/');
}

/** Collects the paths that a file builds or writes as strings, and what it does with each. */
class MentionFinder {
  readonly mentions: NamedPath[] = [];
  private readonly seen = new Set<object>();
  private readonly collector: LoadCollector;

  constructor(collector: LoadCollector) {
    this.collector = collector;
  }

  /** Goes from one part of a path to the whole expression, and through variables to each place that uses it. */
  follow(from: Path, nameEnd?: number): void {
    let path = from;
    for (let outer = builderAround(path); outer; outer = builderAround(path)) path = outer;
    if (this.seen.has(path.node) || this.collector.claimed.has(path.node)) return;
    this.seen.add(path.node);
    const value = this.collector.evaluator.evaluate(path.node, path.scope);
    const end = this.nameEndIn(path) ?? nameEnd;
    const variable = variableSetTo(path);
    const references = variable?.references ?? [];
    // After `let script = join(__dirname, 'a.js'); if (fast) script = other`, no use of it has a known value.
    if (variable && !isConstant(variable))
      return this.record(value, path, end, references.map(roleOf).find((role) => role !== 'other') ?? 'other');
    for (const reference of references) this.follow(reference, end);
    if (references.length > 0) return;
    if (roleOf(path) === 'start' && /\s/.test(value)) this.recordCommand(value, path, end);
    else this.record(value, path, end);
  }

  /** A bare word such as `'routes'` is a path only where it is handed to a call that lists a folder. */
  followString(path: Path<t.StringLiteral>, mayList: boolean): void {
    const { value } = path.node;
    if (value.length > 300 || this.collector.claimed.has(path.node)) return;
    if (!/[./]/.test(value) && !(path.key === 'arguments' && mayList)) return;
    // `exec(command, './')` names the folder to work in.
    if (isOnlyText(path) || (value === './' && path.key === 'arguments' && roleOf(path) === 'start')) return;
    if (/(^|\s)node\s/.test(value) && roleOf(path) === 'start') this.followCommand(path);
    else if (LOOKS_LIKE_PATH.test(value) || (path.key === 'arguments' && isListed(path))) this.follow(path);
  }

  /** A command line may name several files: the first is run, the others are handed to it. */
  private recordCommand(command: string, path: Path, nameEnd: number | undefined): void {
    const [first, ...others] = command.split(/["']?\s+["']?/).filter((word) => word.includes(HERE));
    if (first === undefined || others.length === 0) return this.record(command, path, nameEnd);
    const source = this.collector.tree.text.slice(startOf(path.node), endOf(path.node));
    let offset = 0;
    for (const word of [first, ...others]) {
      const name = /[\w.-]*(?=["']?$)/.exec(word)?.[0] ?? '';
      const found = name === '' ? -1 : source.indexOf(name, offset);
      if (found !== -1) offset = found + name.length;
      const role = word === first ? 'start' : 'other';
      this.record(word.replace(/["']$/, ''), path, found === -1 ? undefined : startOf(path.node) + offset, role);
    }
  }

  /** A `require.resolve` is a load, but what is done with its result says whether the file is read or run. */
  followResolved(path: Path, specifier: string): void {
    for (const use of variableSetTo(path)?.references ?? [path]) {
      this.mentions.push({
        path: specifier,
        startsAtOwnFolder: true,
        open: false,
        resolved: true,
        role: roleOf(use),
        at: startOf(use.node),
      });
    }
  }

  /** Records each script in a literal command line, as in `exec('node job.js')`. */
  private followCommand(path: Path): void {
    const source = this.collector.tree.text.slice(startOf(path.node) + 1, endOf(path.node) - 1);
    for (const { 0: name, index } of source.matchAll(IN_COMMAND)) {
      const at = startOf(path.node) + 1 + index;
      this.mentions.push({
        path: name,
        startsAtOwnFolder: false,
        open: false,
        role: 'start',
        at,
        nameEnd: at + name.length,
      });
    }
  }

  /** The offset just past the file's name in the source, where a rename has to edit it. */
  private nameEndIn({ node }: Path): number | undefined {
    const source = this.collector.tree.text.slice(startOf(node), endOf(node));
    const last = [...source.matchAll(/\.[cm]?[jt]sx?(?=['"`\s])/g)].at(-1);
    const closing = /(?<=\w)['"`][\s)]*$/.exec(source);
    if (!last) return closing ? startOf(node) + closing.index : undefined;
    return startOf(node) + last.index + last[0].length;
  }

  private writesCommonJs(path: Path, startsAtOwnFolder: boolean): boolean {
    return (startsAtOwnFolder || !this.goesToOwnFunction(path)) && this.expectsCommonJs();
  }

  private record(evaluated: string, path: Path, nameEnd: number | undefined, given = roleOf(path)): void {
    const value = evaluated.replaceAll(CWD, UNKNOWN);
    const worker = this.webWorkerAt(path);
    const role = worker ? 'start' : given;
    const from = value.indexOf(HERE);
    const word =
      role === 'start' ? value.slice(Math.max(from, 0)).replace(/["']?\s.*/s, '') : value.slice(Math.max(from, 0));
    // A path that starts at `process.cwd()`, or at an unknown folder, is assumed to start at the project's root.
    const relative = from === -1 ? this.withoutUnknownBase(word) : relativeToHere(word);
    const [known = ''] = relative.split(new RegExp(`[${UNKNOWN}*{]`));
    if (known === '' || GLOB_OF_OTHER_FILES.test(relative)) return;
    const open = known !== relative;
    const listed = role === 'other' && relative.includes('*');
    const at = startOf(path.node);
    const makesCommonJs =
      role === 'write' && isProjectScript(evaluated, relative) && this.writesCommonJs(path, from !== -1);
    this.mentions.push({
      path: known,
      startsAtOwnFolder: from !== -1,
      open,
      tail: role === 'list' ? foldersAtEnd(relative) : undefined,
      hasUnknownBase: role === 'list' && evaluated.startsWith(`${UNKNOWN}/`),
      role: listed ? 'list' : role,
      at,
      nameEnd,
      makesCommonJs,
      worker,
      isPassedAtLoad: isPassedAtLoad(path),
    });
  }

  /** `path.resolve(path.dirname(require.main.filename), '../a.js')` gives `../a.js`. The survey finds that folder. */
  private withoutUnknownBase(word: string): string {
    const isFromMain = this.collector.tree.text.includes('dirname(require.main.filename)');
    const fromMain = isFromMain ? new RegExp(`^(?:${UNKNOWN}/)+\\.\\./(.*)`).exec(word)?.[1] : undefined;
    if (fromMain !== undefined) return fromMain.startsWith('.') ? fromMain : `./${fromMain}`;
    return word.replace(new RegExp(`^${UNKNOWN}/`), '');
  }

  /** Whether the path is passed to one of the project's own functions, which may put it into any folder. */
  private goesToOwnFunction(path: Path): boolean {
    const callee = callTaking(withItsList(path))?.node.callee;
    return callee !== undefined && /^(local|parameter|\..*)$/.test(originOf(callee, path.scope));
  }

  /**
   * For a browser's `new Worker('a.js')` or `navigator.serviceWorker.register('a.js')`: where `{ type: 'module' }`
   * would go. Undefined if the options already have a `type`, or are not a literal.
   */
  private webWorkerAt(path: Path): NamedPath['worker'] {
    const call = callTaking(path)?.node;
    const callee = call?.arguments[0] === path.node ? (dottedName(call.callee) ?? '') : '';
    const isWorker =
      callee.endsWith('serviceWorker.register') ||
      (/^(Shared)?Worker$/.test(callee) && this.collector.tree.free.has(callee));
    const options = call?.arguments[1];
    if (!isWorker || !options) return isWorker ? { optionsAt: endOf(path.node), hasOptions: false } : undefined;
    const hasType = /\btype\b/.test(this.collector.tree.text.slice(startOf(options), endOf(options)));
    return options.type === 'ObjectExpression' && !hasType
      ? { optionsAt: startOf(options) + 1, hasOptions: true }
      : undefined;
  }

  /** Whether a script that this file writes is likely CommonJS: the file has such text, or a computed require. */
  private expectsCommonJs(): boolean {
    const { tree, loads } = this.collector;
    if (loads.some(({ kind, literal }) => kind === 'require' && !literal)) return true;
    const literals = [...nodesOf(tree, 'StringLiteral'), ...nodesOf(tree, 'TemplateLiteral')];
    return literals.some(({ node }) => COMMONJS_TEXT.test(tree.text.slice(startOf(node), endOf(node))));
  }
}

export function findMentions(collector: LoadCollector): NamedPath[] {
  const { tree, loads, paths } = collector;
  const finder = new MentionFinder(collector);
  const metas = nodesOf(tree, 'MetaProperty').flatMap((meta) => accessOn(meta) ?? []);
  const ownPaths = [
    ...(tree.free.get('__dirname') ?? []),
    ...(tree.free.get('__filename') ?? []).filter((it) => !asksForLanguage(it)),
  ];
  for (const path of [...ownPaths, ...metas.filter(({ node }) => memberName(node) !== 'resolve')]) finder.follow(path);
  const mayList = loads.some(({ specifier }) => /(^|:|-)fs($|[/-])|glob/.test(specifier ?? ''));
  for (const path of nodesOf(tree, 'StringLiteral')) finder.followString(path, mayList);
  for (const [index, { kind, specifier, mockKind }] of loads.entries()) {
    const path = paths[index];
    if (kind === 'resolve' && !mockKind && path && specifier?.startsWith('.')) finder.followResolved(path, specifier);
  }
  return finder.mentions;
}
