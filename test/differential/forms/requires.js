// The ways in which one file requires another.
import { membersOfType, pickMember, read, useMember } from './uses.js';

const CONDITIONS = ['process.env.APP_MODE', '!process.env.APP_MODE', 'process.argv.length > 1', 'globalThis.appLevel'];

function bind(file, name, target) {
  file.bindings.push({ name, target });
  file.offer(read(file, name, target), target);
}

/** A form that gives the whole module a variable. */
const binding = (statement) => (file, target) => {
  const name = file.name(target.id);
  file.add(statement(name, file.require(target), file), target);
  bind(file, name, target);
};

const whole = binding((name, call, file) => `${file.keyword()} ${name} = ${call};`);

function destructured(file, target) {
  if (target.members.length === 0) return whole(file, target);
  const members = new Set([pickMember(file, target), pickMember(file, target), ...membersOfType(target, 'setter')]);
  const locals = [...members].map((member) => ({ member, local: file.name(member.name) }));
  const parts = locals.map(({ member, local }) => {
    const fallback = member.type === 'value' && file.random.chance(0.1) ? " = 'fallback'" : '';
    return (local === member.name ? local : `${member.name}: ${local}`) + fallback;
  });
  if (file.random.chance(0.06)) parts.push(`...${file.name('rest')}`);
  file.add(`${file.keyword()} { ${parts.join(', ')} } = ${file.require(target)};`, target);
  for (const { member, local } of locals) {
    if (member.type === 'setter') file.add(`${local}(${file.constant()});`, target);
    else file.offer(useMember(local, member), target);
  }
}

function oneMember(file, target) {
  if (target.members.length === 0) return whole(file, target);
  const member = pickMember(file, target);
  const local = file.name(member.name);
  file.add(`${file.keyword()} ${local} = ${file.require(target)}.${member.name};`, target);
  file.offer(useMember(local, member), target);
}

function called(file, target) {
  const local = file.name('result');
  file.add(`const ${local} = ${read(file, file.require(target), target)};`, target);
  file.offer(local, target);
}

function conditional(file, target) {
  const [test, use] = [file.random.pick(CONDITIONS), read(file, file.require(target), target)];
  const forms = [
    `if (${test}) console.log(${use});`,
    `if (${test}) {\n  const found = ${file.require(target)};\n  console.log(${read(file, 'found', target)});\n}`,
    `console.log(${test} ? ${use} : 'off');`,
    `${test} && ${file.require(target)};`,
    `for (const round of [1, 2]) console.log(round, ${use});`,
    `(function () {\n  console.log(${use});\n})();`,
  ];
  file.add(file.random.pick(forms), target);
}

function lazy(file, target) {
  const name = file.name('lazily');
  const body = file.random.pick([
    `const found = ${file.require(target)};\n  return ${read(file, 'found', target)};`,
    `const ${target.id} = ${file.require(target)};\n  return ${read(file, target.id, target)};`,
    `return ${read(file, file.require(target), target)};`,
  ]);
  file.add(file.random.pick([`function ${name}() {\n  ${body}\n}`, `const ${name} = () => {\n  ${body}\n};`]), target);
  if (file.random.chance(0.5)) file.later.push(`${name}()`);
  else file.offer(`${name}()`, target);
}

function inAsyncFunction(file, target) {
  const name = file.name('start');
  const pause = file.random.pick(['', '  await null;\n']);
  const body = `${pause}  const found = ${file.require(target)};\n  console.log('async', ${read(file, 'found', target)});`;
  file.add(`async function ${name}() {\n${body}\n}`, target);
  file.add(file.random.pick([`${name}();`, `${name}().then(() => console.log('${name} done'));`]), target);
}

function computed(file, target) {
  const [key, name] = [file.name('specifier'), file.name(target.id)];
  const specifier = file.specifier(target);
  const [value, argument] = file.random.pick([
    [`'${specifier}'`, key],
    [`['${specifier}'][0]`, key],
    [`'${specifier.slice(1)}'`, `'.' + ${key}`],
    [`'${specifier}'`, `\`\${__dirname}/\${${key}}\``],
    [`'${specifier}'`, `require('path').join(__dirname, ${key})`],
  ]);
  file.add(`const ${key} = ${value};\nconst ${name} = require(${argument});`, target);
  bind(file, name, target);
}

const chain = (name, call, file) =>
  `var ${file.name('first')} = ${file.value()},\n  ${name} = ${call},\n  ${file.name('unset')},\n  ${file.name('os')} = require('os');`;

const FORMS = [
  [14, whole],
  [7, destructured],
  [2, oneMember],
  [2, called],
  [2, conditional],
  [4, lazy],
  [1.5, inAsyncFunction],
  [1.5, computed],
  [1.5, (file, target) => file.print(read(file, file.require(target), target), target)],
  [2, (file, target) => file.add(`${file.require(target)};`, target)],
  [1.5, binding(chain)],
  [1, binding((name, call) => `let ${name};\n${name} = ${call};`)],
  [0.7, binding((name, call) => `let ${name} = ${call};\nif (!${name}) ${name} = {};`)],
  [1, binding((name, call) => `let ${name};\ntry {\n  ${name} = ${call};\n} catch {\n  ${name} = null;\n}`)],
  [
    0.5,
    binding((name, call) => `try {\n  var ${name} = require('not-installed');\n} catch {\n  ${name} = ${call};\n}`),
  ],
];

export const addRequire = (file, target) => file.random.weighted(FORMS)(file, target);
