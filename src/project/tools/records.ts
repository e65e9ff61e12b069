/** What esmshift knows of an outside tool. */
export interface Tool {
  name: string;
  /** The package whose installed version counts. */
  package: string;
  /** Its configuration files, by name. */
  config?: RegExp;
  /**
   * The versions that load that file as an ES module. In others it stays CommonJS as `.cjs`, if the tool finds that
   * name. If not, it becomes an ES module that `require` gets the same value from.
   */
  esmConfig?: string;
  findsCjs?: boolean;
  /** Its commands, if it runs tests, and the files that it runs when it is given none. */
  runners?: string[];
  defaultTests?: RegExp;
  /** The versions that pick up `.cjs` and `.mjs` tests in a folder, and those that allow top-level await in one. */
  findsRenamedTests?: string;
  awaitsTests?: string;
  /** Folders whose files it loads by name. `recorded` names are stored elsewhere, as in a database. */
  folders?: { pattern: RegExp; format: 'esm' | 'commonjs' };
  /** Other files that it requires, by path. */
  loads?: RegExp;
  /** Using it shows that a bundler builds the project's sources. */
  bundles?: boolean;
}

const ANY = '*';
const IN_TEST_FOLDER = /^test\/[^/]+$/;

export const TOOLS: readonly Tool[] = [
  { name: 'ESLint', package: 'eslint', config: /^\.eslintrc\.js$/, findsCjs: true },
  { name: 'ESLint', package: 'eslint', config: /^eslint\.config\.js$/, esmConfig: ANY, findsCjs: true },
  {
    name: 'Prettier',
    package: 'prettier',
    config: /^(\.prettierrc|prettier\.config)\.js$/,
    esmConfig: '>=3',
    findsCjs: true,
  },
  { name: 'Babel', package: '@babel/core', config: /^(babel\.config|\.babelrc)\.js$/, findsCjs: true },
  {
    name: 'Jest',
    package: 'jest',
    config: /^jest(\.\w+)?\.config\.js$/,
    esmConfig: '>=26',
    findsCjs: true,
    runners: ['jest'],
    defaultTests: /(^|\/)__tests__\/|(^|[./])(test|spec)\.[jt]sx?$/,
  },
  {
    name: 'Mocha',
    package: 'mocha',
    config: /^\.mocharc\.js$/,
    findsCjs: true,
    runners: ['mocha'],
    defaultTests: IN_TEST_FOLDER,
    findsRenamedTests: '>=8',
    awaitsTests: '>=9',
  },
  {
    name: 'Node',
    package: 'node',
    runners: ['--test', 'borp'],
    defaultTests: /(^|\/)test\/|(^|[./_-])test(-[^/]*)?\.[cm]?js$/,
    findsRenamedTests: ANY,
    awaitsTests: ANY,
  },
  { name: 'tape', package: 'tape', runners: ['tape', 'faucet', 'brittle', 'airtap'], awaitsTests: '>=5.4' },
  {
    name: 'tap',
    package: 'tap',
    runners: ['tap'],
    defaultTests: /(^|\/)(tests?|__tests__)\/|(^|[./])(test|spec)\.[cm]?js$/,
    findsRenamedTests: '>=15',
    awaitsTests: ANY,
  },
  {
    name: 'AVA',
    package: 'ava',
    config: /^ava\.config\.js$/,
    esmConfig: '>=4',
    findsCjs: true,
    runners: ['ava'],
    defaultTests: /(^|\/)(tests?|__tests__)\/|(^|[./])(test|spec)(-[^/]*)?\.js$/,
    findsRenamedTests: '>=3',
    awaitsTests: '>=4',
  },
  {
    name: 'Vitest',
    package: 'vitest',
    config: /^vite(st)?\.config\.js$/,
    esmConfig: ANY,
    findsCjs: true,
    runners: ['vitest'],
    defaultTests: /\.(test|spec)\.[cm]?[jt]sx?$/,
    findsRenamedTests: ANY,
    awaitsTests: ANY,
  },
  { name: 'Jasmine', package: 'jasmine', runners: ['jasmine', 'jasmine-node'], defaultTests: /^spec\// },
  {
    name: 'other test runners',
    package: 'lab',
    runners: ['lab', 'nodeunit', 'vows', 'expresso', 'qunit', 'uvu'],
    defaultTests: /^test\//,
  },
  { name: 'nyc', package: 'nyc', config: /^nyc\.config\.js$/, findsCjs: true },
  {
    name: 'webpack',
    package: 'webpack-cli',
    config: /^webpack(\.[\w-]+)*\.config(\.[\w-]+)*\.js$/,
    esmConfig: '>=4.5',
    bundles: true,
  },
  {
    name: 'Vite',
    package: 'vite',
    config: /^vite\.config\.[cm]?[jt]s$/,
    esmConfig: ANY,
    findsCjs: true,
    bundles: true,
  },
  { name: 'PostCSS', package: 'postcss', config: /^(postcss\.config|\.postcssrc)\.js$/, findsCjs: true },
  { name: 'Tailwind', package: 'tailwindcss', config: /^tailwind\.config\.js$/, esmConfig: '>=3.3', findsCjs: true },
  { name: 'Next.js', package: 'next', config: /^next\.config\.[m]?[jt]s$/, esmConfig: '>=12', bundles: true },
  {
    name: 'React Native',
    package: 'react-native',
    config: /^(metro|react-native)\.config\.js$/,
    findsCjs: true,
    bundles: true,
  },
  {
    name: 'Knex',
    package: 'knex',
    config: /^knexfile\.js$/,
    esmConfig: '>=0.95',
    folders: { pattern: /(^|\/)(migrations|seeds)\//, format: 'esm' },
  },
  {
    name: 'Sequelize',
    package: 'sequelize-cli',
    loads: /(^|\/)(config|models)\/[^/]+\.js$/,
    folders: { pattern: /(^|\/)(migrations|seeders)\//, format: 'commonjs' },
  },
  { name: 'PM2', package: 'pm2', config: /^(ecosystem|pm2)(\.[\w-]+)?\.config\.js$/, findsCjs: true },
  { name: 'Gulp', package: 'gulp', config: /^[Gg]ulpfile\.js$/, esmConfig: '>=5' },
  { name: 'Grunt', package: 'grunt', config: /^[Gg]runtfile\.js$/ },
  { name: 'Karma', package: 'karma', config: /^karma(\.[\w-]+)*\.conf\.js$/ },
  { name: 'a tool', package: '', config: /^[\w.-]+\.(config|conf)\.js$|^\.[\w-]+rc\.js$/ },
];

/** Packages that change how `require` finds or compiles files. Those for aliases lose their job in a migration. */
export const COMPILER_HOOKS =
  /^(@babel\/register|babel-(core\/)?register|coffee-?script\/register|esm|reify|(ts-node|@swc-node|sucrase|esbuild)[/-]register.*)$/;
export const ALIAS_HOOKS = /^(module-alias|tsconfig-paths)\/register(\.js)?$/;

/** A setup call, and the import that its package offers for the same. */
export const SETUP_IMPORTS = new Map([
  ['dotenv config', 'dotenv/config'],
  ['dotenv-flow config', 'dotenv-flow/config'],
  ['source-map-support install', 'source-map-support/register.js'],
]);

/** Packages that are known to fill `process.env`, for when they are not installed. */
export const ENV_LOADERS = /dotenv/;
