// Statements between the requires: some that others can observe, some that are harmless, and some that are sloppy.
import { SHARED } from './shared.js';
import { useBinding } from './uses.js';

const statement = (text) => (file) => file.add(text(file));

/** Declares something under a fresh name, and offers an expression that uses it. */
const declaring =
  (wanted, text, use = (name) => name) =>
  (file) => {
    const name = file.name(wanted);
    file.add(text(name, file));
    file.offer(use(name));
  };

const calling = (name) => `${name}()`;

const OBSERVABLE = [
  [6, (file) => file.print(file.value())],
  [1, statement((file) => `process.stdout.write(${file.constant()} + '\\n');`)],
  [3, statement((file) => `process.env.${file.random.pick(['APP_MODE', 'APP_REGION'])} = ${file.constant()};`)],
  [0.5, statement((file) => `Object.assign(process.env, { APP_MODE: ${file.constant()} });`)],
  [0.5, statement(() => 'delete process.env.APP_MODE;')],
  [2, statement((file) => `${file.random.pick(['global', 'globalThis'])}.appLevel = ${file.constant()};`)],
  [1, statement((file) => `(globalThis.appLog ??= []).push(${file.constant()});`)],
  [0.7, statement((file) => `process.on('exit', () => console.log('exit', ${file.result()}));`)],
  [0.7, statement((file) => `setImmediate(() => console.log('immediate', ${file.result()}));`)],
  [0.4, statement((file) => `process.nextTick(() => console.log('tick', ${file.result()}));`)],
  [0.4, statement((file) => `Promise.resolve().then(() => console.log('promise', ${file.result()}));`)],
  [0.3, statement((file) => `process.exitCode = ${file.random.between(2, 5)};`)],
  [
    1,
    declaring(
      'setUp',
      (name, file) => `function ${name}() {\n  return (process.env.APP_MODE = ${file.constant()});\n}`,
      calling,
    ),
  ],
];

const HARMLESS = [
  [4, declaring('copy', (name, file) => `${file.keyword()} ${name} = ${file.value()};`)],
  [2, declaring('helper', (name, file) => `function ${name}() {\n  return ${file.value()};\n}`, calling)],
  [
    1,
    declaring(
      'path',
      (name) => `const ${name} = require('path');`,
      (name) => `${name}.extname('a.txt')`,
    ),
  ],
  [
    1,
    declaring(
      'inspect',
      (name) => `const { format: ${name} } = require('node:util');`,
      (name) => `${name}('%d', 1)`,
    ),
  ],
  [0.5, declaring('hasFolder', (name) => `const ${name} = require('fs').existsSync(__dirname);`)],
  [0.7, statement((file) => `if (require.main === module) console.log('started', ${file.value()});`)],
];

const SLOPPY = [
  [2, declaring('leaked', (name, file) => `${name} = ${file.constant()};`)],
  [2, declaring('circle', (name) => `var ${name};\nwith (Math) ${name} = floor(PI);`)],
  [1, declaring('mode', (name) => `var ${name} = 0755;`)],
  [1, declaring('package', (name, file) => `var ${name} = ${file.constant()};`)],
  [1, declaring('receiver', (name) => `function ${name}() {\n  return this === globalThis;\n}`, calling)],
  [
    1,
    declaring(
      'alias',
      (name) => `function ${name}(a) {\n  a = 2;\n  return arguments[0];\n}`,
      (name) => `${name}(1)`,
    ),
  ],
  [1, declaring('inBlock', (name) => `if (true) {\n  function ${name}() { return 1; }\n}`, calling)],
  [
    1,
    declaring(
      'frozen',
      (name) => `var ${name} = Object.freeze({ a: 1 });\n${name}.a = 2;`,
      (name) => `${name}.a`,
    ),
  ],
  [0.5, statement(() => 'if (process.env.APP_REGION) return;')],
];

export function addStatement(file) {
  const { random, bindings } = file;
  if (bindings.length > 0 && random.chance(0.5)) return useBinding(file, random.pick(bindings));
  const forms = random.weighted([
    [10, OBSERVABLE],
    [7, HARMLESS],
    [file.module.sharesState ? 25 : 0, SHARED],
    [file.isStrict ? 0 : 2.5, SLOPPY],
  ]);
  random.weighted(forms)(file);
}
