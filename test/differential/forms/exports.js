// The ways in which a file offers its members. Each form returns steps, so that other statements can come between.
import { membersOfType } from './uses.js';

/** `self` is how the module's functions name its exports, if they can. */
function bodyOf(file, { type }, self) {
  const { name: value } = membersOfType(file.module, 'value')[0];
  if (type === 'setter') return 'state = next;';
  if (type === 'getter') return 'return state;';
  if (self && file.random.chance(0.3)) {
    return file.random.chance(0.3) ? `return (${self}.${value} += '+');` : `return ${self}.${value};`;
  }
  return `return ${type === 'leaf' ? file.leaf() : file.result()};`;
}

const signature = (file, member, self) =>
  `(${member.type === 'setter' ? 'next' : ''}) { ${bodyOf(file, member, self)} }`;

function inline(file, member, self) {
  if (member.type === 'value') return file.value();
  const rest = signature(file, member, self);
  return file.random.pick([`function ${rest}`, `function ${member.name}${rest}`, rest.replace(') {', ') => {')]);
}

function declare(file, member, self) {
  if (member.type !== 'value' && file.random.chance(0.7)) {
    file.add(`function ${member.name}${signature(file, member, self)}`);
  } else {
    file.add(`${file.keyword()} ${member.name} = ${inline(file, member, self)};`);
  }
}

function assign(file, member, owner, self = owner) {
  const target = `${owner}.${member.name}`;
  const value = () => inline(file, member, self);
  const declared = () => (declare(file, member, self), `${target} = ${member.name};`);
  const getter = () => `{ enumerable: true, get: () => ${value()} }`;
  const form = file.random.weighted([
    [12, () => `${target} = ${value()};`],
    [4, declared],
    [1, () => `${target} = ${owner}.${member.name}Alias = ${value()};`],
    [1, () => `const ${member.name} = (${target} = ${value()});`],
    [1, () => `${target} = undefined;\n${target} = ${value()};`],
    [1, () => `if (process.env.APP_MODE) ${target} = ${value()};\nelse ${target} = ${value()};`],
    [0.5, () => `Object.assign(${owner}, { ${member.name}: ${value()} });`],
    [0.3, () => `Object.defineProperty(${owner}, '${member.name}', ${getter()});`],
  ]);
  file.add(form());
}

const assignments = (file, owner, self) => file.module.members.map((it) => () => assign(file, it, owner, self));

function literal(file, self, extra = []) {
  const properties = file.module.members.map((member) => {
    if (file.random.chance(0.55)) return (declare(file, member, self), member.name);
    if (member.type === 'value' || file.random.chance(0.5)) return `${member.name}: ${inline(file, member, self)}`;
    return member.name + signature(file, member, file.random.chance(0.3) ? 'this' : self);
  });
  return `{\n${[...extra, ...properties].map((property) => `  ${property},\n`).join('')}}`;
}

const exportLiteral = (statement, self) => (file) => [() => file.add(statement(literal(file, self), file))];
const starting = (statement, owner) => (file) => [() => file.add(statement), ...assignments(file, owner)];

/** Passes on another module, or some of it, beside the file's own members. */
function barrel(file) {
  const target = file.module.targets.find(({ members }) => members.length > 0);
  if (!target) return assignments(file, 'exports');
  const [call, { name }] = [file.require(target), target.members[0]];
  const extra = file.random.pick([`...${call}`, `${target.id}: ${call}`, `${name}Of: ${call}.${name}`]);
  return file.random.pick([
    [() => file.add(`module.exports = ${literal(file, undefined, [extra])};`)],
    [() => file.add(`Object.assign(exports, ${call});`, target), ...assignments(file, 'exports')],
    [() => file.add(`exports.${target.id} = ${call};`, target), ...assignments(file, 'exports')],
  ]);
}

function hoistedFunctions(file) {
  const { members } = file.module;
  const parts = members.map((it) => (it.type === 'value' ? `${it.name}: ${file.leaf()}` : it.name));
  const functions = members.filter(({ type }) => type !== 'value');
  file.add(`module.exports = { ${parts.join(', ')} };`);
  return functions.map((it) => () => file.add(`function ${it.name}${signature(file, it)}`));
}

const RECORDS = [
  [8, (file) => assignments(file, 'exports', file.random.pick(['exports', 'module.exports']))],
  [3, (file) => assignments(file, 'module.exports')],
  [8, exportLiteral((object) => `module.exports = ${object};`)],
  [2, exportLiteral((object) => `module.exports = ${object};`, 'module.exports')],
  [1.5, exportLiteral((object) => `const api = ${object};\nmodule.exports = api;`, 'api')],
  [1, exportLiteral((object) => `exports = module.exports = ${object};`, 'exports')],
  [1, exportLiteral((object) => `Object.assign(module.exports, ${object});`, 'exports')],
  [0.7, exportLiteral((object) => `if (typeof module !== 'undefined') module.exports = ${object};`)],
  [0.5, exportLiteral((object) => `module.exports = Object.freeze(${object});`)],
  [1, starting('const self = module.exports;', 'self')],
  [1, starting('var self = (module.exports = {});', 'self')],
  [1, starting("Object.defineProperty(exports, '__esModule', { value: true });", 'exports')],
  [0.5, (file) => assignments(file, 'this', 'exports')],
  [2, hoistedFunctions],
  [3, barrel],
];

/** A function, class or instance, with the members as its properties. */
function oneValue(file, expression, declaration) {
  const set = (text) => () => file.add(text());
  const declared = set(declaration);
  const exported = set(() => 'module.exports = Main;');
  return file.random.pick([
    [declared, ...assignments(file, 'Main'), exported],
    [declared, exported, ...assignments(file, 'module.exports')],
    [set(() => `module.exports = ${expression()};`), ...assignments(file, 'module.exports')],
    [set(() => `exports = module.exports = ${expression()};`), ...assignments(file, 'exports')],
    [set(() => `const Main = (module.exports = ${expression()});`), ...assignments(file, 'Main')],
  ]);
}

const functionText = (file, name) => `function ${name}() {\n  return ${file.result()};\n}`;
const classText = (file, name) => `class ${name}{\n  tag = ${file.leaf()};\n}`;
const instanceText = () => "new (require('events').EventEmitter)()";

const BY_KIND = {
  record: (file) => file.random.weighted(RECORDS)(file),
  function: (file) =>
    oneValue(
      file,
      () => functionText(file, file.random.pick(['', 'main'])),
      () => functionText(file, 'Main'),
    ),
  class: (file) =>
    oneValue(
      file,
      () => classText(file, file.random.pick(['', 'Thing '])),
      () => classText(file, 'Main '),
    ),
  instance: (file) => oneValue(file, instanceText, () => `const Main = ${instanceText()};`),
  primitive: (file) => [() => file.add(`module.exports = ${file.value()};`)],
  nothing: () => [],
};

/** Changes an export after the load, or changes a variable that was exported by value. */
function lateWrite(file) {
  const [{ name }] = membersOfType(file.module, 'value');
  const forms = [
    `setImmediate(() => { module.exports.${name} = 'late'; });`,
    `let counter = 1;\nmodule.exports.counter = counter;\ncounter++;`,
    `exports.${name} = 'set again';`,
  ];
  file.add(file.random.pick(forms));
}

export function exportSteps(file) {
  const { kind, members } = file.module;
  if (membersOfType(file.module, 'setter').length > 0) file.add("let state = 'initial';");
  const steps = BY_KIND[kind](file);
  return members.length > 0 && file.random.chance(0.12) ? [...steps, () => lateWrite(file)] : steps;
}
