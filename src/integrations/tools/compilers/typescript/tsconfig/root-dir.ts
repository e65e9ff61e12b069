import { posix } from 'node:path';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { inFolder } from '../../../../../support/paths.js';
import { type ConfigEditor, pathAsWritten, wanting } from './editor.js';

/** Sets `rootDir` to what the compiler has inferred so far, so that the output stays where it is. */
export function pinRootDir(editor: ConfigEditor, configs: TsConfig[]): void {
  const pinned = new Set(configs.map((config) => config.path));
  // A config that extends one of these would inherit its `rootDir`, so it gets its own.
  const affected = editor.projects.filter(
    (config) =>
      editor.options(config).rootDir === undefined && editor.chain(config).layers.some(({ path }) => pinned.has(path)),
  );
  editor.settle(
    'rootDir',
    wanting(affected, (config) => config.rootDir()),
    {
      home: (config) => config.path,
      write: (file, root) =>
        editor.set(file, ['compilerOptions', 'rootDir'], pathAsWritten(file, String(root)), { after: ['outDir'] }),
    },
  );
  for (const config of affected) keepBuildInfo(editor, config);
}

/**
 * Setting `rootDir` can move the `.tsbuildinfo` cache out of `outDir`. After `rm -rf dist`, tsc would then think that
 * it has nothing to emit. So `tsBuildInfoFile` keeps the cache where it was.
 */
function keepBuildInfo(editor: ConfigEditor, { path, options }: TsConfig): void {
  if (!options.incremental || options.tsBuildInfoFile !== undefined || options.outDir === undefined) return;
  const cache = inFolder(options.outDir, `${posix.basename(path, '.json')}.tsbuildinfo`);
  editor.set(path, ['compilerOptions', 'tsBuildInfoFile'], pathAsWritten(path, cache), {
    after: ['incremental', 'rootDir'],
  });
}
