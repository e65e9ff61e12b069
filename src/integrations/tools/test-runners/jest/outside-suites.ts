// Jest compiles a TypeScript `globalSetup`, `globalTeardown` or `testEnvironment`, but leaves its requires to Node,
// which does not find `db.ts` by `./db.js`. Such a file is loaded through a helper that does.
import { isConverted, type Module } from '../../../../model/plan.js';
import { loadedBy } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { relativePath, relativeSpecifier } from '../../../../support/paths.js';
import type { JestEditor } from './editor.js';
import { writeHelper } from './helpers.js';
import { redirectsFor, withFoundFiles } from './importing-libraries.js';

/** The settings that name such a file, with the name of the helper that takes its place. */
const HELPERS = { globalSetup: 'global-setup', globalTeardown: 'global-teardown', testEnvironment: 'environment' };

function loaderCode(entry: string, redirects: string[]): string {
  const list = `const FILES = [\n${redirects.map((line) => `  ${line},\n`).join('')}];\n`;
  const lookup = '  const [, file = request] = FILES.find(([pattern]) => pattern.test(request)) ?? [];\n';
  const [before, inside, name] = redirects.length > 0 ? [list, lookup, 'file'] : ['', '', 'request'];
  return String.raw`// Jest loads this outside the suites, where moduleNameMapper does not lead from './a.js' to a.ts.
const Module = require('module');

${before}const resolve = Module._resolveFilename;

Module._resolveFilename = (request, ...rest) => {
${inside}  try {
    return resolve(${name}, ...rest);
  } catch (error) {
    if (!/^\..*\.js$/.test(request)) throw error;
    return resolve(request.slice(0, -3), ...rest);
  }
};

module.exports = require('${entry}');
`;
}

/** Puts a helper in front of each such file that needs one. Returns all that they load, which Jest compiles too. */
export function keepResolving(editor: JestEditor): Module[] {
  const { config, context } = editor;
  const { plan, project } = context;
  const nameOf = (path: string): string => relativeSpecifier(config.pkg.folder, path);
  return Object.entries(HELPERS).flatMap(([key, name]) => {
    const given = config.get(key)?.text ?? '';
    const entry = /[./]/.test(given)
      ? plan.modules.get(project.resolver.sourceAt(config.pathOf(given)) ?? '')
      : undefined;
    if (!entry?.typed || !isConverted(entry)) return [];
    const named = [...reachable([entry], loadedBy<Module>)];
    const loaded = withFoundFiles(named, plan.modules, config);
    if (loaded.length === 1) return loaded;
    const lines = redirectsFor(editor, named).map(
      ([request, path]) => `[${request}, require.resolve('${nameOf(path)}')]`,
    );
    const helper = writeHelper(config, context, name, loaderCode(nameOf(entry.newPath), lines), false);
    editor.set([key], `<rootDir>/${relativePath(config.rootDir, helper)}`);
    return loaded;
  });
}
