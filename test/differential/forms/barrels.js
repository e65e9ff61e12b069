// A library whose parts take each other from its index, with late requires that close more cycles, and a folder loader.

const NAMES = ['alpha', 'beta', 'gamma', 'delta'];

/** How a part gets at a sibling, and the expression that then stands for it. */
function reach(random, other, isEarlier) {
  const early = [
    [`const ${other} = require('./index').${other};`, other],
    [`const { ${other} } = require('./index');`, other],
    [`const for${other} = require('./index');\nconst ${other} = for${other}.${other};`, other],
    [`const ${other} = require('./${other}');`, other],
  ];
  const late = [
    [`const for${other} = require('./index');`, `for${other}.${other}`],
    ['', `require('./${other}')`],
    ['', `require('./index').${other}`],
  ];
  const isNow = isEarlier ? random.chance(0.7) : random.chance(0.08);
  return [...random.pick(isNow ? early : late), isNow];
}

function part(random, name, index, names) {
  const [lines, uses] = [[], []];
  for (const [at, other] of names.entries()) {
    if (other === name || !random.chance(0.6)) continue;
    const [statement, value, isNow] = reach(random, other, at < index);
    if (statement) lines.push(statement);
    if (isNow && random.chance(0.5)) lines.push(`const ${other}Tag = ${value}?.tag;`);
    uses.push(lines.at(-1)?.includes(`${other}Tag`) ? `${other}Tag` : `${value}?.tag`);
  }
  if (random.chance(0.25)) lines.push(`console.log('${name} loads');`);
  const describe = `() => [${uses.join(', ')}].join()`;
  const exports = random.pick([
    [`exports.tag = '${name}';`, `exports.describe = ${describe};`],
    [`module.exports = { tag: '${name}', describe: ${describe} };`],
    ['class Part {}', `Part.tag = '${name}';`, `Part.describe = ${describe};`, 'module.exports = Part;'],
  ]);
  return { path: `lib/${name}.js`, lines: random.chance(0.15) ? [...exports, ...lines] : [...lines, ...exports] };
}

function folder(random) {
  const forms = [
    "module.exports = { tag: 'NAME', run() { return this.tag; } };",
    "exports.run = () => 'NAME';",
    'module.exports = { run: () => eval(\'"NAME"\') };',
  ];
  const files = ['one', 'two'].map((name) => ({
    path: `jobs/${name}.js`,
    lines: [random.weighted(forms.map((it, index) => [index < 2 ? 5 : 1, it])).replace('NAME', name)],
  }));
  const loader = random.pick([
    "for (const name of require('fs').readdirSync(__dirname + '/jobs').filter((it) => it.endsWith('.js'))) console.log(require('./jobs/' + name).run());",
    "for (const name of ['one', 'two']) console.log(require(`./jobs/${name}`).run());",
  ]);
  return { files, loader };
}

export function barrelFiles(random) {
  const names = random.shuffle(NAMES).slice(0, random.between(2, 4));
  const index = random.pick([
    names.map((name) => `exports.${name} = require('./${name}');`),
    ['var lib = exports;', ...names.map((name) => `lib.${name} = require('./${name}');`)],
    [`module.exports = { ${names.map((name) => `${name}: require('./${name}')`).join(', ')} };`],
  ]);
  const jobs = random.chance(0.3) ? folder(random) : undefined;
  const main = [
    ...(random.chance(0.2) ? [`require('./lib/${random.pick(names)}');`] : []),
    "const lib = require('./lib');",
    ...names.map((name) => `console.log(lib.${name}.describe?.());`),
    ...(random.chance(0.3) ? ['console.log(Object.keys(lib).join());'] : []),
    ...(jobs ? [jobs.loader] : []),
  ];
  return [
    { path: 'main.js', lines: main },
    { path: 'lib/index.js', lines: index },
    ...names.map((name, at) => part(random, name, at, names)),
    ...(jobs?.files ?? []),
  ];
}
