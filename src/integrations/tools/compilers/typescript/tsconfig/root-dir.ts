import { posix } from 'node:path';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { inFolder } from '../../../../../support/paths.js';
import { type ConfigEditor, spell, wanting } from './editor.js';

/** Writes down the root that the compiler has inferred so far. */
export function pinRootDir(editor: ConfigEditor, configs: TsConfig[]): void {
  const pinned = new Set(configs.map((config) => config.path));
  // Heirs would inherit the pin, though their root may be another.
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
        editor.set(file, ['compilerOptions', 'rootDir'], spell(file, String(root)), { after: ['outDir'] }),
    },
  );
  for (const config of affected) keepBuildInfo(editor, config);
}

/** `rootDir` moves this cache out of `outDir`; deleting `outDir` would then leave tsc sure that there is nothing to emit. */
function keepBuildInfo(editor: ConfigEditor, { path, options }: TsConfig): void {
  if (!options.incremental || options.tsBuildInfoFile !== undefined || options.outDir === undefined) return;
  const cache = inFolder(options.outDir, `${posix.basename(path, '.json')}.tsbuildinfo`);
  editor.set(path, ['compilerOptions', 'tsBuildInfoFile'], spell(path, cache), { after: ['incremental', 'rootDir'] });
}
