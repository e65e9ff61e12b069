// Replaces `require.main === module`: with `import.meta.main`, or else a constant that checks `process.argv[1]`.
import { posix } from 'node:path';
import type { Module, Plan } from '../src/model/plan.js';
import { claimsOn } from '../src/model/queries.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import { folderOf, inFolder, relativePath } from '../src/support/paths.js';
import { builtinName } from '../src/model/builtins.js';

/** Gives the expression, and declares what it needs. `filename` gives the code for this file's path. */
export function declareMainTest(file: SourceFile, filename: () => string): string {
  // pm2 starts a wrapper of its own, and names the script in `process.env.pm_exec_path`.
  const variable = claimsOn(file.module, 'starts').find(({ entryVariable }) => entryVariable)?.entryVariable;
  if (file.module.host.main && !variable) return 'import.meta.main';
  const { indent, eol, semicolon } = file.style;
  const name = file.names.fresh(['isMainModule'], file.facts.innerNames);
  const process = file.facts.topLevelNames.includes('process') ? 'globalThis.process' : 'process';
  const entry = variable ? `(${process}.env.${variable} ?? ${process}.argv[1])` : `${process}.argv[1]`;
  const endings = omittedEndingsOf(file.module, file.run.plan).map((it) => file.quote(it));
  const [exists, realpath] = fileFunctions(file);
  const lines = [
    `const ${name} = [${endings.join(', ')}]`,
    `${indent}.map((ending) => ${entry} + ending)`,
    `${indent}.some((it) => ${exists}(it) && ${realpath}(it) === ${filename()})${semicolon}`,
  ];
  file.header.addSetup(lines.join(eol));
  return name;
}

/**
 * The code for `existsSync` and `realpathSync`. A factory in `jest.mock('fs', …)` may leave them out, and importing a
 * missing name fails before anything runs. `process.getBuiltinModule` bypasses the mock.
 */
function fileFunctions(file: SourceFile): string[] {
  const names = ['existsSync', 'realpathSync'];
  const isMocked = [...file.run.mockedBuiltins].some((it) => builtinName(it ?? '') === 'fs');
  if (!isMocked || file.module.typed || !file.module.host.dirname) return names.map((name) => file.builtin(name, 'fs'));
  return names.map((name) => `process.getBuiltinModule(${file.quote('fs')}).${name}`);
}

/**
 * What `process.argv[1]` may lack of this file's path: nothing for `node main.js`, `.js` for `node main`, and
 * `/index.js` or the package's `main` for `node .`.
 */
function omittedEndingsOf(module: Module, { graph, packages }: Plan): string[] {
  const runsInPlace = module.typed && packages.get(module.pkg)?.runsInPlace === true;
  const path =
    module.output?.replace(/\.[cm]?js$/, posix.extname(module.newPath).replace('ts', 'js')) ??
    module.newPath.replace(/ts$/, 'js');
  const [stem, folder] = [path.replace(/\.js$/, ''), folderOf(path)];
  const { main } = module.pkg.manifest;
  const isMain = main !== undefined && [path, stem, folder].includes(inFolder(module.pkg.folder, main));
  const isIndex = posix.basename(path) === 'index.js' && !graph.paths.has(`${folder}.js`);
  const endings = [
    stem !== path && !graph.paths.has(stem) && '.js',
    runsInPlace && '.ts',
    isIndex && '/index.js',
    isMain && `/${relativePath(module.pkg.folder, path)}`,
  ];
  return ['', ...new Set(endings.filter((it) => it !== false))];
}
