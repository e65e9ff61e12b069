// Works out the values in a config script, such as jest.config.js, from its syntax tree. Nothing is run.
import { posix } from 'node:path';
import type * as t from '@babel/types';
import { spanOf } from '../nodes.js';
import { decoded, type Snippet, wholeFile, withBackslashes } from '../snippet.js';
import { descendantsOf } from '../nodes.js';
import { dotted, mappedBy, nameOfKey, requiredBy, ScriptTree, takesList } from './script-tree.js';
import { type Content, Setting } from './setting.js';

const namesOwnFile = (node: t.Node): boolean =>
  descendantsOf(node).some(
    (it) => it.type === 'MetaProperty' || (it.type === 'Identifier' && /filename/i.test(it.name)),
  );

/** What is needed to evaluate a script's `__dirname`, `require` calls and imports. */
export interface Surroundings {
  /** The absolute path of the script's folder, with forward slashes. */
  folder: string;
  /** The settings in another file that it loads. */
  load(specifier: string): Setting | undefined;
}

const UNKNOWN: Content = { kind: 'unknown' };
const MAX_DEPTH = 40;

const scalar = (value: string | undefined): Content => (value === undefined ? UNKNOWN : { kind: 'scalar', value });

function mergedEntries(parts: Setting[], isDeep: boolean): Map<string, Setting> {
  const entries = new Map<string, Setting>();
  for (const [key, value] of parts.flatMap((part) => [...part.entries])) {
    const earlier = entries.get(key);
    const both = isDeep && earlier?.content.kind === 'map' && value.content.kind === 'map' && [earlier, value];
    const content =
      both && ({ kind: 'map', entries: mergedEntries(both, true), open: both.some((it) => it.isOpen) } as const);
    entries.set(key, content ? new Setting(value.file, value.at, content) : value);
  }
  return entries;
}

/** What a config script exports. Undefined if it does not parse. */
export function readScriptSettings(file: string, text: string, around: Surroundings): Setting | undefined {
  const tree = ScriptTree.parse(file, text);
  return tree && new Evaluator(tree, wholeFile(file, text), around).exported();
}

export interface Call {
  /** As dotted text. */
  callee: string;
  at: number;
  args: Setting[];
}

/** The values anywhere in a script, exported or not. */
export interface ScriptValues {
  /** The calls whose dotted callee matches, with their arguments. */
  calls(callee: RegExp): Call[];
  /** The object literals that have this key. */
  objects(key: string): Setting[];
}

export function readValues(file: string, text: string, around: Surroundings): ScriptValues | undefined {
  const tree = ScriptTree.parse(file, text);
  if (!tree) return undefined;
  const evaluator = new Evaluator(tree, wholeFile(file, text), around);
  const nodes = tree.nodes();
  return {
    calls: (callee) =>
      nodes
        .filter((node) => node.type === 'CallExpression' || node.type === 'NewExpression')
        .filter((node) => callee.test(dotted(node.callee)))
        .map((node) => ({
          callee: dotted(node.callee),
          at: spanOf(node).start,
          args: node.arguments.map((it) => evaluator.evaluate(it)),
        })),
    objects: (key) => nodes.filter((node) => hasKey(node, key)).map((node) => evaluator.evaluate(node)),
  };
}

const hasKey = (node: t.Node, key: string): boolean =>
  node.type === 'ObjectExpression' &&
  node.properties.some((it) => it.type === 'ObjectProperty' && nameOfKey(it) === key);

/** Turns an expression into a `Setting`. What it cannot follow becomes an unknown value. */
class Evaluator {
  private readonly tree: ScriptTree;
  private readonly whole: Snippet;
  private readonly around: Surroundings;
  private depth = 0;
  /** While `list.map((item) => …)` is evaluated, the current value of `item`. */
  private readonly items = new Map<string, Setting>();

  constructor(tree: ScriptTree, whole: Snippet, around: Surroundings) {
    this.tree = tree;
    this.whole = whole;
    this.around = around;
  }

  exported(): Setting {
    const { exported, members } = this.tree;
    const value = exported && this.evaluate(exported);
    if (value && members.size === 0) return value;
    const entries = new Map(value?.entries);
    for (const [name, node] of members) entries.set(name, this.evaluate(node));
    return new Setting(this.whole.file, 0, { kind: 'map', entries, open: value?.isOpen ?? members.size === 0 });
  }

  evaluate(given: t.Node): Setting {
    const node = this.tree.resolve(given);
    const item = node.type === 'Identifier' ? this.items.get(node.name) : undefined;
    if (item) return item;
    const found = this.depth++ < MAX_DEPTH ? this.contentOf(node) : undefined;
    this.depth--;
    return found instanceof Setting ? found : new Setting(this.whole.file, spanOf(node).start, found ?? UNKNOWN);
  }

  private contentOf(node: t.Node): Content | Setting | undefined {
    switch (node.type) {
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return { kind: 'scalar', value: node.value };
      case 'NullLiteral':
        return { kind: 'scalar', value: null };
      case 'RegExpLiteral':
        return { kind: 'scalar', value: new RegExp(node.pattern, node.flags) };
      case 'ArrayExpression':
        return this.list(node);
      case 'ObjectExpression':
        return this.map(node);
      case 'CallExpression':
      case 'NewExpression':
        return this.call(node);
      // `process.env.OUT || 'dist'` is taken to be its default.
      case 'LogicalExpression':
        return node.operator === '&&' ? undefined : this.evaluate(node.right);
      case 'Identifier':
      case 'MemberExpression':
        return this.reference(node);
      default:
        return this.string(node);
    }
  }

  private string(node: t.Node): Content | undefined {
    if (node.type === 'StringLiteral') return this.literal(node, node.value);
    if (node.type === 'BinaryExpression' && node.operator === '+')
      return this.joined([node.left, node.right], (parts) => parts.join(''));
    if (node.type !== 'TemplateLiteral') return undefined;
    const fill = (parts: string[]): string =>
      node.quasis.map(({ value }, index) => (value.cooked ?? '') + (parts[index] ?? '')).join('');
    return node.expressions.length === 0 ? this.literal(node, fill([])) : this.joined(node.expressions, fill);
  }

  private joined(nodes: t.Node[], join: (parts: string[]) => string): Content {
    const parts = nodes.map((node) => this.evaluate(node));
    const text = join(parts.map(({ pattern }) => pattern ?? '*'));
    return parts.every((it) => it.text !== undefined) ? scalar(text) : { kind: 'unknown', pattern: text };
  }

  private literal(node: t.Node, value: string): Content {
    const { start, end } = spanOf(node);
    const quoting = withBackslashes(this.whole.text.charAt(start));
    return { kind: 'scalar', value, snippet: decoded(this.whole, { start: start + 1, end: end - 1 }, value, quoting) };
  }

  private textsOf(nodes: t.Node[]): string[] | undefined {
    const texts = nodes.map((node) => this.evaluate(node).text);
    return texts.every((text) => text !== undefined) ? texts : undefined;
  }

  private list({ elements }: { elements: (t.Node | null)[] }): Content {
    const items = elements.flatMap((it) =>
      it?.type === 'SpreadElement' ? this.evaluate(it.argument).items : it ? this.evaluate(it) : [],
    );
    return { kind: 'list', items, open: items.some(({ content }) => content.kind === 'unknown') };
  }

  private map(node: t.ObjectExpression): Content {
    const entries = new Map<string, Setting>();
    let open = this.tree.changed.has(node);
    for (const property of node.properties) {
      if (property.type === 'SpreadElement') {
        const spread = this.evaluate(property.argument);
        for (const [key, value] of spread.entries) entries.set(key, value);
        open ||= spread.isOpen;
        continue;
      }
      const key = nameOfKey(property) ?? this.evaluate(property.key).text;
      if (key === undefined) open = true;
      else entries.set(key, this.evaluate(property.type === 'ObjectProperty' ? property.value : property));
    }
    return { kind: 'map', entries, open };
  }

  private reference(node: t.Identifier | t.MemberExpression): Content | Setting | undefined {
    const name = dotted(node);
    if (name === '__dirname' || name === 'import.meta.dirname') return scalar(this.around.folder);
    if (node.type === 'MemberExpression') {
      const [object, key] = [this.evaluate(node.object), name.slice(name.lastIndexOf('.') + 1)];
      return object.get(key) ?? (key === 'default' ? object : undefined);
    }
    const imported = this.tree.imports.get(name);
    const loaded = imported && this.around.load(imported.specifier);
    return imported?.member === undefined ? loaded : loaded?.get(imported.member);
  }

  private call(node: t.CallExpression | t.NewExpression): Content | Setting | undefined {
    const specifier = node.type === 'CallExpression' ? requiredBy(node) : undefined;
    if (specifier !== undefined) return this.around.load(specifier);
    const mapper = mappedBy(node);
    if (mapper) return this.mapped(mapper.list, mapper.item, mapper.callback);
    const path = this.path(node);
    // `['./a', './b'].map(require.resolve)`
    if (node.callee.type === 'MemberExpression' && node.arguments.some((it) => dotted(it) === 'require.resolve'))
      return this.evaluate(node.callee.object);
    if (path !== undefined) return scalar(path);
    // `defineConfig({ … })` and `merge(base, { … })` are assumed to return all of their arguments, and perhaps more.
    const parts = node.arguments.map((it) => this.evaluate(it));
    const [only] = parts;
    if (only && parts.length === 1 && (takesList(node) || dotted(node.callee) === 'Object.freeze')) return only;
    if (takesList(node)) return this.list({ elements: node.arguments });
    return this.merged(node, parts);
  }

  private mapped(given: t.Node, name: string, callback: t.Node): Content {
    const list = this.evaluate(given);
    const items = list.items.map((item) => {
      this.items.set(name, item);
      return this.evaluate(callback);
    });
    this.items.delete(name);
    return { kind: 'list', items, open: list.isOpen };
  }

  /**
   * The result of any other call, as its arguments merged: deeply if its name says `merge`, as webpack-merge's does.
   */
  private merged({ callee }: t.CallExpression | t.NewExpression, parts: Setting[]): Content | undefined {
    const open = dotted(callee) !== 'Object.assign' || parts.some(({ isOpen }) => isOpen);
    // `base(env)` gives what that function returns.
    const returned = callee.type === 'MemberExpression' ? [] : [this.evaluate(callee)];
    const entries = mergedEntries([...parts, ...returned], /merge/i.test(dotted(callee)));
    return entries.size > 0 ? { kind: 'map', entries, open } : undefined;
  }

  /** The result of `path.join`, `path.resolve`, `require.resolve`, `new URL` and the like. */
  private path({ callee, arguments: given }: t.CallExpression | t.NewExpression): string | undefined {
    const { folder } = this.around;
    const name = dotted(callee);
    // Assumes that the tool runs in the folder of its config.
    if (name === 'process.cwd') return folder;
    // `dirname(fileURLToPath(import.meta.url))` or `dirname(__filename)`. In `dirname(require.resolve('pkg'))` the folder is another one.
    if (/(^|\.)dirname$/.test(name)) return given[0] && namesOwnFile(given[0]) ? folder : undefined;
    // The base of `new URL('./a', base)` is assumed to be `import.meta.url`.
    const parts = this.textsOf(name === 'URL' ? given.slice(0, 1) : given);
    if (!parts) return undefined;
    if (name === 'require.resolve') return parts.map((it) => (it.startsWith('.') ? posix.join(folder, it) : it))[0];
    if (/^(URL|((\w+:)?path\.)?resolve)$/.test(name)) return posix.resolve(folder, ...parts);
    return /^((\w+:)?path\.)?join$|fileURLToPath$/.test(name) ? posix.join(...parts) : undefined;
  }
}
