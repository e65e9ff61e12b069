// What a consumer does with a module that it has required.

export const membersOfType = (target, ...types) => target.members.filter(({ type }) => types.includes(type));

/** A member to read or call. Back through a cycle, only those that call nothing further. */
export function pickMember(file, target) {
  const types = ['value', 'leaf', 'getter', ...(file.isCycle(target) ? [] : ['function'])];
  return file.random.pick(membersOfType(target, ...types));
}

export const useMember = (reference, { type }) => (type === 'value' ? reference : `${reference}()`);

/** A printable expression that uses the module in its ordinary way. */
export function read(file, reference, target) {
  const { random } = file;
  if (target.kind === 'primitive') return `String(${reference})`;
  if (target.kind === 'nothing') return `typeof ${reference}`;
  if (target.kind === 'function' && !file.isCycle(target) && random.chance(0.6)) return `${reference}()`;
  if (target.kind === 'class' && random.chance(0.6)) return `new (${reference})().tag`.replace(/\((\w+)\)\(/, '$1(');
  const member = pickMember(file, target);
  const access = random.weighted([
    [12, `.${member.name}`],
    [1, `['${member.name}']`],
    [1, `?.${member.name}`],
  ]);
  return useMember(reference + access, member);
}

const anyName = (file, target) => file.random.pick(target.members).name;

function stub(file, name, target) {
  const member = file.random.pick(membersOfType(target, 'value', 'function', 'leaf'));
  const fake = member.type === 'value' ? file.constant() : `() => ${file.constant()}`;
  const forms = [
    `${name}.${member.name} = ${fake};`,
    `Object.assign(${name}, { ${member.name}: ${fake} });`,
    `Object.defineProperty(${name}, '${member.name}', { value: ${fake} });`,
  ];
  file.add(file.random.pick([forms[0], ...forms]), target);
}

function configure(file, name, target) {
  if (membersOfType(target, 'setter').length > 0) file.add(`${name}.configure(${file.constant()});`, target);
}

function passOn(file, name, target) {
  const helper = file.name('inspect');
  file.add(`function ${helper}(it) {\n  return typeof it.${anyName(file, target)} + Object.keys(it);\n}`);
  file.offer(`${helper}(${name})`, target);
}

function copyMember(file, name, target) {
  const member = pickMember(file, target);
  const local = file.name(member.name);
  const pattern = local === member.name ? local : `${member.name}: ${local}`;
  file.add(file.random.pick([`const ${local} = ${name}.${member.name};`, `const { ${pattern} } = ${name};`]), target);
  file.offer(useMember(local, member), target);
}

function extend(file, name, target) {
  if (target.kind !== 'class') return;
  const child = file.name('Child');
  file.add(`class ${child} extends ${name} {}`, target);
  file.offer(`new ${child}().tag`, target);
}

const offering = (expression) => (file, name, target) => file.offer(expression(name, anyName(file, target)), target);

const USES = [
  [8, (file, name, target) => file.offer(read(file, name, target), target)],
  [6, configure],
  [3, extend],
  [2, stub],
  [2, copyMember],
  [1, passOn],
  [1, offering((name) => `Object.keys(${name}).join()`)],
  [1, offering((name, member) => `typeof ${name}.${member}`)],
  [0.5, offering((name) => `JSON.stringify({ ...${name} })`)],
  [0.5, offering((name, member) => `('${member}' in ${name})`)],
  [0.5, offering((name) => `typeof ${name}.missing`)],
  [0.3, offering((name) => `typeof ${name}.default`)],
  [0.3, offering((name, member) => `${name}.hasOwnProperty('${member}')`)],
  [0.3, offering((name, member) => `typeof ${name}[['${member}'][0]]`)],
  [0.3, (file, name, target) => file.add(`${name}.extra = ${file.constant()};`, target)],
  [0.3, (file, name, target) => file.add(`delete ${name}.${membersOfType(target, 'value')[0].name};`, target)],
];

export function useBinding(file, { name, target }) {
  if (target.members.length > 0) file.random.weighted(USES)(file, name, target);
}
