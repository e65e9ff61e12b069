import path from 'node:path';

/** Every file may read and write these, which is how load order shows in the output. */
const AMBIENT = ['process.env.APP_MODE', 'process.env.APP_REGION', 'globalThis.appLevel', 'globalThis.appLog?.length'];

/** One source file while it is being generated. Expressions always give something printable, never a function. */
export class File {
  /** `{ text, about }`, where `about` names the file without which the statement makes no sense. */
  statements = [];
  /** Expressions that can be evaluated from here on, while the file loads. */
  now = [];
  /** Expressions for function bodies. These may also reach back through a cycle. */
  later = [];
  /** The required modules that have a variable here: `{ name, target }`. */
  bindings = [];
  #names = new Set();

  constructor(random, module, isStrict) {
    this.random = random;
    this.module = module;
    this.isStrict = isStrict;
    for (const { name } of module.members) this.#names.add(name);
  }

  add(text, target) {
    this.statements.push({ text, about: target?.path });
  }

  print(expression, target) {
    this.add(`console.log('${this.module.id}:', ${expression});`, target);
  }

  /** A top-level name that is not taken yet. */
  name(wanted) {
    let name = wanted;
    for (let count = 2; this.#names.has(name); count++) name = wanted + count;
    this.#names.add(name);
    return name;
  }

  keyword = () => this.random.pick(['const', 'const', 'const', 'var', 'let']);

  /** Whether the target may still be loading while this file runs. */
  isCycle = (target) => target.index <= this.module.index;

  specifier(target) {
    const relative = path.posix.relative(path.posix.dirname(this.module.path), target.path);
    const whole = relative.startsWith('.') ? relative : `./${relative}`;
    return this.random.chance(0.75) ? whole.replace(/(\/index)?\.(js|json)$/, '') : whole;
  }

  require = (target) => `require('${this.specifier(target)}')`;

  /** Makes an expression available to the rest of the file, and often prints it. */
  offer(expression, target) {
    this.later.push(expression);
    if (target && this.isCycle(target) && !this.random.chance(0.15)) return;
    this.now.push(expression);
    if (this.random.chance(this.module.index === 0 ? 0.7 : 0.2)) this.print(expression, target);
  }

  constant = () => `'${this.module.id}-${this.random.between(1, 99)}'`;

  /** An expression that calls nothing, so that functions in a cycle cannot recurse for ever. */
  leaf = () => (this.random.chance(0.25) ? this.random.pick(AMBIENT) : this.constant());

  value = () => (this.now.length > 0 && this.random.chance(0.5) ? this.random.pick(this.now) : this.leaf());

  result = () => (this.later.length > 0 && this.random.chance(0.85) ? this.random.pick(this.later) : this.leaf());
}
