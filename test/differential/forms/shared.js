// State that several files share, functions that change it, and names that only look like those of CommonJS.

const REGISTRY = "require('REGISTRY')";
const FACTORY = "require('FACTORY')";

/** The two helper files that these forms use. */
export function sharedFiles(random) {
  const registry = random.pick([
    ['module.exports = { items: [], flags: {} };'],
    ['exports.items = [];', 'exports.flags = {};'],
    ['const items = [];', 'const flags = {};', 'module.exports = { items, flags };'],
  ]);
  const factory = [
    "const registry = require('./registry');",
    'let count = 0;',
    'function make(name) {\n  return { id: registry.items.push(name) };\n}',
    'make.next = () => ++count;',
    'make.flags = () => registry.flags;',
    'make.into = function (list, item) {\n  return list.push(item);\n};',
    'module.exports = make;',
  ];
  return [
    { path: 'shared/registry.js', lines: registry },
    { path: 'shared/factory.js', lines: factory },
  ];
}

const spell = (file, text) =>
  text.replace(/REGISTRY|FACTORY/g, (word) => file.specifier({ path: `shared/${word.toLowerCase()}.js` }));

/** Declares a constant with this value, perhaps through variables for the helpers, and offers it. */
const using = (value) => (file) => {
  let text = value(file);
  for (const [call, wanted] of [
    [REGISTRY, 'registry'],
    [FACTORY, 'make'],
  ]) {
    if (!text.includes(call) || file.random.chance(0.3)) continue;
    const local = file.name(wanted);
    file.add(spell(file, `const ${local} = ${call};`));
    text = text.replaceAll(call, local);
  }
  const name = file.name('seen');
  file.add(spell(file, `const ${name} = ${text};`));
  file.offer(name);
};

function throughHelper(file) {
  const helper = file.name(file.random.pick(['inspect', 't', 'expect', 'join', 'register']));
  file.add(`function ${helper}(list, item) {\n  return list.push(item);\n}`);
  using(() => `${helper}(${REGISTRY}.items, ${file.constant()})`)(file);
}

function throughResult(file) {
  const name = file.name('flags');
  file.add(spell(file, `const ${name} = ${FACTORY}.flags();\n${name}.mode = ${file.constant()};`));
}

function shadowing(file) {
  const [name, parameter] = [file.name('label'), file.random.pick(['module', 'exports', 'require', '__dirname'])];
  const test = file.random.pick([
    `typeof ${parameter} === 'object' && ${parameter}`,
    `typeof require !== 'undefined' && ${parameter}`,
    parameter,
  ]);
  file.add(`function ${name}(${parameter}) {\n  return ${test} ? ${parameter}.id : 'none';\n}`);
  file.offer(`${name}(${file.random.pick(['null', "{ id: 'given' }"])})`);
}

export const SHARED = [
  [3, using((file) => `${FACTORY}(${file.constant()}).id`)],
  [2, using((file) => `${REGISTRY}.items.push(${file.constant()})`)],
  [1, using((file) => `${FACTORY}.into(${REGISTRY}.items, ${file.constant()})`)],
  [2, using(() => `${FACTORY}.next()`)],
  [4, using(() => `${REGISTRY}.items.join()`)],
  [2, using(() => `String(${REGISTRY}.flags.mode)`)],
  [1.5, throughHelper],
  [1.5, throughResult],
  [2, shadowing],
];
