import path from 'node:path';
import type * as Oxc from 'oxc-resolver';
import { lazily } from '../../support/lazily.js';

const oxc = lazily<typeof Oxc>('oxc-resolver');

/** `require` and `import` use Node's conditions, and both add extensions. `source` also finds TypeScript and JSX. */
export type Mode = 'require' | 'import' | 'source' | keyof typeof OTHER_MODES;

const NODE_EXTENSIONS = ['.js', '.json', '.node'];
const SOURCE_EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.json', '.d.ts', '.vue'];

const OTHER_MODES = {
  browser: { conditionNames: ['browser', 'import', 'module'], mainFields: ['module', 'browser', 'main'] },
  // Declarations as `"moduleResolution": "node10"` finds them, ignoring `exports`.
  'old-types': {
    exportsFields: [],
    extensions: ['.d.ts'],
    extensionAlias: { '.js': ['.d.ts'] },
    mainFields: ['types', 'typings', 'main'],
  },
  // Keeps symbolic links in the result.
  linked: { extensions: SOURCE_EXTENSIONS, symlinks: false },
  // A real import in Node, which adds no extension and no `/index.js`.
  exact: { conditionNames: ['node', 'node-addons', 'module-sync', 'import'], fullySpecified: true, extensions: [] },
  // For compiled output. An earlier run may have renamed a file to `.mjs` that an incremental build did not rewrite.
  output: { extensions: ['.js', '.mjs', '.jsx', '.json', '.cjs'], symlinks: false },
  'output-types': { extensions: ['.d.ts', '.d.mts'], mainFields: ['types', 'typings'], symlinks: false },
} satisfies Record<string, Oxc.NapiResolveOptions>;

/** One oxc-resolver for each way to resolve a specifier. They share one file cache. */
export class Resolvers {
  private readonly made = new Map<string, Oxc.ResolverFactory>();
  private first: Oxc.ResolverFactory | undefined;

  resolve(
    mode: Mode,
    folder: string,
    specifier: string,
    suffixes?: string[],
    conditions: string[] = [],
  ): string | undefined {
    return this.resolver(mode, suffixes, conditions).sync(folder, specifier).path;
  }

  resolveTypes(
    file: string,
    specifier: string,
    obeysExports: boolean,
    mode: 'import' | 'require' = 'import',
  ): string | undefined {
    if (!obeysExports) return this.resolve('old-types', path.dirname(file), specifier);
    return this.resolver(mode, undefined, ['types']).resolveDtsSync(file, specifier).path;
  }

  private resolver(mode: Mode, suffixes: string[] | undefined, conditions: string[]): Oxc.ResolverFactory {
    const key = `${mode} ${suffixes?.join() ?? ''} ${conditions.join()}`;
    let resolver = this.made.get(key);
    if (!resolver) this.made.set(key, (resolver = this.make(mode, suffixes ?? [''], conditions)));
    return resolver;
  }

  private make(mode: Mode, suffixes: string[], conditions: string[]): Oxc.ResolverFactory {
    const extensions = mode === 'source' ? SOURCE_EXTENSIONS : NODE_EXTENSIONS;
    const options: Oxc.NapiResolveOptions = {
      conditionNames: ['node', 'node-addons', 'module-sync', mode === 'import' ? 'import' : 'require', ...conditions],
      extensions: extensions.flatMap((extension) => suffixes.map((suffix) => suffix + extension)),
      mainFields: mode === 'source' ? ['main', 'types', 'typings'] : ['main'],
      nodePath: false,
      ...(OTHER_MODES as Partial<Record<Mode, Oxc.NapiResolveOptions>>)[mode],
    };
    return this.first ? this.first.cloneWithOptions(options) : (this.first = new (oxc().ResolverFactory)(options));
  }
}
