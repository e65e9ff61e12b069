// TypeScript that is compiled to CommonJS, where an import runs wherever it stands.

const NAMES = ['alpha', 'beta', 'gamma', 'delta'];
export const TSCONFIG = {
  compilerOptions: { module: 'commonjs', target: 'es2022', outDir: 'dist', rootDir: '.', esModuleInterop: true },
};

const upper = (name) => name[0].toUpperCase() + name.slice(1);

/** An import of another file's class or constant, directly or through the barrel, and the way to its members. */
function importOf(random, other, hasBarrel) {
  const from = hasBarrel && random.chance(0.5) ? './index' : `./${other}`;
  const names = `${other}Tag, ${upper(other)}`;
  return random.pick([
    [`import { ${names} } from '${from}';`, ''],
    [`import { ${names} } from '${from}';`, ''],
    [`import * as ${other} from '${from}';`, `${other}.`],
  ]);
}

const noise = (random, name) =>
  random.pick([
    `console.log('${name}', process.env.APP_MODE);`,
    `process.env.APP_MODE = '${name}';`,
    `globalThis.level = '${name}';`,
    `console.log(globalThis.level);`,
  ]);

function file(random, name, others, hasBarrel) {
  const used = others
    .filter(({ isLater }) => random.chance(isLater ? 0.6 : 0.2))
    .map((it) => ({ ...it, way: importOf(random, it.name, hasBarrel) }));
  const atLoad = used.filter(({ isLater }) => random.chance(isLater ? 0.4 : 0.5));
  const [base] = atLoad.filter(() => random.chance(0.5));
  const tagOf = ({ name: other, way }) => `${way[1]}${other}Tag`;
  const body = [
    `export const ${name}Tag = [${["'" + name + "'", 'process.env.APP_MODE', ...atLoad.map(tagOf)].join(', ')}].join('+');`,
    `export class ${upper(name)}${base ? ` extends ${base.way[1]}${upper(base.name)}` : ''} {\n  static describe() {\n    return [${used.map(tagOf).join(', ')}].join();\n  }\n}`,
  ];
  const lines = [];
  const bottom = used.filter((it) => !atLoad.includes(it) && random.chance(0.3));
  for (const it of used.filter((one) => !bottom.includes(one)))
    lines.push(...(random.chance(0.25) ? [noise(random, name)] : []), it.way[0]);
  return {
    path: `${name}.ts`,
    lines: [
      ...lines,
      ...body,
      ...(random.chance(0.3) ? [noise(random, name)] : []),
      ...bottom.map(({ way }) => way[0]),
    ],
  };
}

export function typeScriptFiles(random) {
  const names = random.shuffle(NAMES).slice(0, random.between(2, 4));
  const hasBarrel = random.chance(0.5);
  const othersOf = (index) => names.flatMap((name, at) => (at === index ? [] : { name, isLater: at > index }));
  const main = names.flatMap((name) => {
    const [statement, way] = importOf(random, name, hasBarrel);
    return [
      ...(random.chance(0.2) ? [noise(random, 'main')] : []),
      statement,
      { print: `console.log(${way}${name}Tag, ${way}${upper(name)}.describe());` },
    ];
  });
  return [
    { path: 'main.ts', lines: [...main.filter((it) => !it.print), ...main.flatMap((it) => it.print ?? [])] },
    ...names.map((name, index) => file(random, name, othersOf(index), hasBarrel)),
    ...(hasBarrel ? [{ path: 'index.ts', lines: names.toReversed().map((name) => `export * from './${name}';`) }] : []),
    { path: 'tsconfig.json', lines: [JSON.stringify(TSCONFIG)] },
  ];
}
