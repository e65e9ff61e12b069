// Handles compiled suites that load a build's output, as in `require('../dist/app')`. The build now writes ES modules,
// and the suites still run as CommonJS. So Jest gets a transformer for that output, `jest.built.js`.
import { posix } from 'node:path';
import type { SurveyedEdge, SurveyedModule } from '../../../../model/graph.js';
import { isConverted, type Module } from '../../../../model/plan.js';
import { loadedBy } from '../../../../model/queries.js';
import type { Project } from '../../../../project/index.js';
import { reachable } from '../../../../support/graphs.js';
import { folderOf, inFolder, isRelative, relativePath } from '../../../../support/paths.js';
import type { Command } from '../../../types.js';
import type { JestConfig } from './configs.js';
import type { JestEditor } from './editor.js';
import { writeHelper } from './helpers.js';
import { suitesOf } from './suites.js';
import { isCompiled } from './transformers.js';

const AS_MODULE = ["import { pathToFileURL } from 'url';\nimport ts from 'typescript';", 'export default'];
const AS_SCRIPT = ["const { pathToFileURL } = require('url');\nconst ts = require('typescript');", 'module.exports ='];

const transformerCode = ([imports, exporting]: string[]): string =>
  String.raw`// The build writes ES modules, and Jest runs these tests as CommonJS. This compiles the built files that they load.
${imports}

const compilerOptions = { module: 'commonjs', target: 'es2020', esModuleInterop: true };

const compile = (source, file) => {
  const url = JSON.stringify(pathToFileURL(file));
  const meta = '({ dirname: __dirname, filename: __filename, url: ' + url + ' })';
  const text = source.replace(/^const (require|__dirname|__filename) =.*/gm, '').replace(/\bimport\.meta\b/g, () => meta);
  return { code: ts.transpileModule(text, { compilerOptions }).outputText };
};

${exporting} { process: compile };
`;

/** Whether a load gets the built file and not its source: by a package's name, or by a path into the output folder. */
function reachesOutput({ from, to, target, runs }: SurveyedEdge): boolean {
  if (!runs || !to?.output || !target || target.alias) return false;
  return (
    !isRelative(target.specifier) ||
    (inFolder(folderOf(from.path), target.specifier) === to.output && folderOf(to.output) !== folderOf(to.path))
  );
}

/** The sources whose built files run when these modules do. */
export function runAsBuilt(loaded: Iterable<SurveyedModule>): SurveyedModule[] {
  const first = [...loaded].flatMap(({ edges }) => edges.flatMap((edge) => (reachesOutput(edge) && edge.to) || []));
  return [...reachable(first, loadedBy<SurveyedModule>)];
}

/** The transformer calls `ts.transpileModule`, which TypeScript 7 lacks. */
export const canCompileOutput = ({ tools: { installed }, pkg }: JestConfig): boolean =>
  installed.versionOf('typescript', pkg) !== undefined && !installed.satisfies('typescript', '>=7', pkg);

/** The tests that Jest finds twice: as `src/a.test.ts`, and as the `dist/a.test.js` that a script has tsc write. */
function builtSuitesOf(config: JestConfig, project: Project, loaded: Module[]): Module[] {
  const emits = ({ args }: Command): boolean => !args.some(({ text }) => /^--noEmit$/i.test(text));
  if (!config.tools.commandsOf('tsc').some(emits)) return [];
  const found = new Set(suitesOf(config, project, loaded.flatMap(({ output }) => output ?? []).sort()));
  return loaded.filter(({ output }) => output !== undefined && found.has(output));
}

export function compileOutput(editor: JestEditor, loaded: Module[]): void {
  const { config, context } = editor;
  const built = [...runAsBuilt(loaded), ...builtSuitesOf(config, context.project, loaded)]
    .flatMap(({ path }) => context.plan.modules.get(path) ?? [])
    .filter((it) => isConverted(it) && it.output && !isCompiled(config, it.output));
  const folders = new Set(built.map(({ config: own, output = '' }) => own?.options.outDir ?? folderOf(output)));
  if (folders.size === 0) return;
  const isEsm = config.is('>=27');
  const path = writeHelper(config, context, 'built', transformerCode(isEsm ? AS_MODULE : AS_SCRIPT), isEsm);
  const helper = `<rootDir>/${relativePath(config.rootDir, path)}`;
  const pattern = (folder: string): string => `/${posix.normalize(folder).replaceAll('.', '\\.')}/.+\\.m?js$`;
  for (const folder of folders) editor.addEntry('transform', pattern(folder), helper, true);
}
