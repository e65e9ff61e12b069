import type { Package } from '../../model/package.js';
import { withPrefix } from '../../support/collections.js';
import { foldersAbove, inFolder } from '../../support/paths.js';
import { starter } from '../commands/readers.js';
import type { FileFinder, Integration } from '../types.js';

const CONFIGS = [
  'babel.config.js',
  'babel.config.cjs',
  'babel.config.mjs',
  'babel.config.json',
  '.babelrc',
  '.babelrc.js',
  '.babelrc.cjs',
  '.babelrc.json',
];
/** The presets and plugins that turn `import` into `require` for a test. */
const TO_COMMONJS =
  /preset-env|['"](@babel\/)?env['"]|modules-commonjs|es2015|['"]latest['"]|react-app|react-native|preset-expo|next\/babel|@vue\/(cli-plugin-babel|app)|preset-(gatsby|airbnb|default|node\w*)/;

/** Whether Babel's settings for a package compile ES syntax to CommonJS when a test runner asks. */
export function compilesModules({ files }: FileFinder, pkg: Package): boolean {
  const paths = foldersAbove(pkg.path).flatMap((folder) => CONFIGS.map((name) => inFolder(folder, name)));
  const texts = [
    JSON.stringify(pkg.manifest.babel ?? ''),
    ...paths.flatMap((it) => (files.has(it) && files.read(it)) || []),
  ];
  // Settings that keep modules for the build make an exception for tests, or the tests could never import.
  return texts.some((text) => TO_COMMONJS.test(text) && (!/modules['"]?\s*:\s*false/.test(text) || /test/i.test(text)));
}

export const babel: Integration = {
  name: 'Babel',
  source: 'https://babeljs.io/docs/config-files',
  summary: 'Its config script stays CommonJS, as `.cjs`. Imports that it compiled to `require` keep their meaning.',
  configs: [{ name: /^(babel\.config|\.babelrc)\.js$/, package: '@babel/core', findsCjs: true }],
  programs: [starter(['babel-node'], '-[xoib]', '--(extensions|presets|plugins|only|ignore|config-file)')],
  read({ project: { packages, installed, sources }, claim }) {
    for (const pkg of packages.all.filter((it) => installed.isDeclared('@babel/core', it))) {
      const files = withPrefix(sources, pkg.folder && `${pkg.folder}/`).filter((it) => packages.of(it) === pkg);
      claim({ tool: 'Babel', file: pkg.path }, files, { kind: 'parses', limits: {}, compiles: true });
    }
  },
};
