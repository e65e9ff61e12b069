// Front-end frameworks that bring their own bundler, so that Node does not run the sources.
import type { Package } from '../../../model/package.js';
import type { Integration, ReadContext } from '../../types.js';

const PLATFORM_FILE = /^(.*)\.(ios|android|native|web|windows|macos)\.[jt]sx?$/;

/**
 * For `import './a'`, React Native's bundler, Metro, picks `a.ios.js` over `a.js`. So all of them must export the same
 * and keep their names, and the import must get no extension.
 */
function readPlatformFiles({ project: { sources, resolver, installed, packages }, claim }: ReadContext): void {
  for (const file of sources) {
    const stem = PLATFORM_FILE.exec(file)?.[1];
    if (stem === undefined || !installed.isDeclared('react-native', packages.of(file))) continue;
    const [by, files] = [{ tool: 'React Native', file }, [file, resolver.sourceAt(stem) ?? file]];
    claim(by, files, { kind: 'loads', role: 'alternative', how: 'either', takes: 'value' });
    claim(by, files, { kind: 'names', needs: 'file', withoutExtension: true });
  }
}

function describeLimits({ tools, describePackage }: ReadContext, tool: string, pkg: Package): void {
  const by = { tool, file: pkg.path };
  const is = (range: string): boolean => tools.installed.satisfies(tool, range, pkg);
  // These resolve imports through the tsconfig's `baseUrl`, so it must stay. Next.js can do without from 13.2.
  if (tool !== 'next' || !is('>=13.2')) describePackage(by, pkg.folder, { readsBaseUrl: true });
  const forbid = (what: string): void =>
    describePackage(by, pkg.folder, { forbids: { code: 'needs-commonjs-package', details: [what] } });
  // Node would read the CommonJS that old versions write into `.next` as ES modules.
  if (tool === 'next' && !is('>=12')) forbid('Next.js before 12');
  // Babel adds an import of `react/jsx-runtime`, with no extension. In an ES module, webpack 5 finds that only through
  // an `exports` map, which React has from 18.
  if (tool === 'react-scripts' && is('>=5') && !tools.installed.satisfies('react', '>=18', pkg))
    forbid('react-scripts 5 with React before 18');
}

export const frontEndFrameworks: Integration = {
  name: 'Next.js, React Native, Expo and Create React App',
  source: 'https://nextjs.org/docs/app/api-reference/config/next-config-js',
  versions: 'Next.js 12 and later; react-scripts 5 only with React 18 or later',
  summary:
    "Sources are converted for a bundler, not for Node, and platform files such as `a.ios.js` keep their names. `next.config.js` becomes an ES module, while Metro's and React Native's configs stay CommonJS, as `.cjs`. With other versions, the package is left as it is.",
  configs: [
    { name: /^next\.config\.m?[jt]s$/, package: 'next', imports: '>=12', bundles: true },
    { name: /^(metro|react-native)\.config\.js$/, package: 'react-native', findsCjs: true, bundles: true },
  ],
  beforeSurvey(context) {
    for (const { path, folder, manifest } of context.tools.packages.all) {
      const names = ['next', 'react-native', 'react-scripts', 'expo'].filter((it) => manifest.dependencies?.[it]);
      for (const tool of names)
        context.describePackage({ tool, file: path }, folder, { bundler: { ownsEntry: tool === 'react-native' } });
      for (const tool of names) describeLimits(context, tool, context.tools.packages.around(folder));
    }
    readPlatformFiles(context);
  },
};
