// Optional features: files that throw as they load unless some setting or argument is there, behind conditions and guards.

const FEATURES = ['mail', 'queue', 'search'];

const section = (name) => `{ host: '${name}-host', ports: [1, 2], auth: { user: '${name}-user' } }`;

/** The settings, in one of the forms that people write. `on` are the features that have a section. */
function settingsFile(random, on) {
  const off = FEATURES.filter((name) => !on.includes(name));
  const absent = (name) => random.pick([[], `${name}: null`, `${name}: process.env.UNSET && ${section(name)}`]);
  const members = [...on.map((name) => `${name}: ${section(name)}`), ...off.flatMap(absent)];
  const data = Object.fromEntries(on.map((name) => [name, { host: name, ports: [1], auth: { user: name } }]));
  const lines = random.pick([
    [`module.exports = { ${members.join(', ')} };`],
    [`module.exports = Object.freeze({ ${members.join(', ')} });`],
    [`const settings = { ${members.join(', ')} };`, 'module.exports = settings;'],
    ['exports.name = 1;', ...members.map((it) => `exports.${it.replace(':', ' =')};`)],
    [`function read() {\n  return { ${members.join(', ')} };\n}`, 'module.exports = read();'],
    [
      `function section(name) {\n  return ${JSON.stringify(data)}[name];\n}`,
      `module.exports = { ${FEATURES.map((name) => `${name}: section('${name}')`).join(', ')} };`,
    ],
    undefined,
  ]);
  return lines ? { path: 'settings.js', lines } : { path: 'settings.json', lines: [JSON.stringify(data)] };
}

const SETTINGS = "const settings = require('./settings');";

/** Ways to set `value` that throw where the feature is off. */
const NEEDS_SECTION = [
  (name) => [SETTINGS, `const value = settings.${name}.host;`],
  (name) => [SETTINGS, `const { host: value } = settings.${name};`],
  (name) => [`const { ${name} } = require('./settings');`, `const value = ${name}.auth.user;`],
  (name) => [`const own = require('./settings').${name};`, 'const value = own.ports.length;'],
  (name) => [SETTINGS, 'const hostOf = ({ host }) => host;', `const value = hostOf(settings.${name});`],
  (name) => [SETTINGS, `function read() {\n  return settings.${name}.host;\n}`, 'const value = read();'],
  (name) => [SETTINGS, `const value = Object.keys(settings.${name}).join();`],
  (name) => [SETTINGS, `const value = [...settings.${name}.ports].length;`],
  (name) => [SETTINGS, `if (!settings.${name}) throw new Error('off');`, 'const value = 1;'],
  (name) => [SETTINGS, `require('assert').ok(settings.${name});`, 'const value = 2;'],
  (name) => [
    SETTINGS,
    `function check() {\n  if (!settings.${name}) throw new Error('off');\n}`,
    'check();',
    'const value = 3;',
  ],
  (name) => [SETTINGS, `class Client {\n  static host = settings.${name}.host;\n}`, 'const value = Client.host;'],
];

/** Ways to use a feature only where it is on. */
const USES = [
  (name, load) => `if (settings.${name}) {\n  const feature = ${load};\n  console.log(feature.value);\n}`,
  (name, load) => `console.log(settings.${name} ? ${load}.value : 'off');`,
  (name, load) => `const ${name} = settings.${name} && ${load};\nconsole.log(${name}?.value);`,
  (name, load) => `function ${name}() {\n  return ${load}.value;\n}\nif (settings.${name}) console.log(${name}());`,
  (name, load) => `try {\n  console.log(${load}.value);\n} catch {\n  console.log('no ${name}');\n}`,
  (name, load) => `for (const it of settings.${name} ? [1] : []) console.log(it, ${load}.value);`,
];

/** A statement of the entry, and a file that must load after it. */
const SET_UP_FIRST = [
  ["process.env.TZ = 'Asia/Tokyo';", ['const value = new Date(2020, 0, 1).toISOString();']],
  ["process.env.HOME = '/srv/home';", ["const value = require('os').homedir();"]],
  ["process.env.TMPDIR = '/srv/tmp';", ["const { tmpdir } = require('os');", 'const value = tmpdir();']],
  ["process.argv.push('Word');", ['const value = process.argv[2].toLowerCase();']],
  ['if (process.argv.length < 3) process.exit(2);', ['const value = process.argv[2].toLowerCase();']],
  ['if (!process.env.UNSET) process.exit(3);', ['const value = new URL(process.env.UNSET).host;']],
  ...['const value = Part.prefix;', 'const value = Part.own;'].map((line) => [
    "const Base = require('./base');\nBase.prefix = 'set';",
    ["const Base = require('./base');", 'class Part extends Base {\n  static own = this.prefix;\n}', line],
  ]),
];

export function featureFiles(random) {
  const on = FEATURES.filter(() => random.chance(0.4));
  const exported = () => random.pick(['module.exports = { value };', 'exports.value = value;']);
  const features = FEATURES.map((name) => ({
    path: `${name}.js`,
    lines: [...random.pick(NEEDS_SECTION)(name), exported()],
  }));
  const [statement, lines] = random.pick(SET_UP_FIRST);
  const uses = random.shuffle(FEATURES).map((name) => random.pick(USES)(name, `require('./${name}')`));
  const last = [statement, "const last = require('./last');", 'console.log(last.value);'];
  return [
    { path: 'main.js', lines: random.chance(0.5) ? [SETTINGS, ...uses, ...last] : [SETTINGS, ...last, ...uses] },
    settingsFile(random, on),
    ...features,
    { path: 'last.js', lines: [...lines, exported()] },
    { path: 'base.js', lines: ["module.exports = class Base {\n  static prefix = 'unset';\n};"] },
  ];
}
