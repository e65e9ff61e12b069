// Sources that ts-node runs without a build. Its loader handles only imports, and its require hook only CommonJS.
import { isConverted, isRequired, type Module } from '../../../../model/plan.js';
import { hasRole } from '../../../../model/queries.js';
import { inFolder, formatLetterOf } from '../../../../support/paths.js';
import { namedBy } from '../../../commands/arguments.js';
import { modulesOf } from '../../../members.js';
import type { Command, FilesContext, ReadContext } from '../../../types.js';
import { loaderFor } from '../../../typescript-runtime/loader.js';
import { argumentsOf } from '../../../typescript-runtime/options.js';

/** Claims the script that a command starts under ts-node. What it still loads with `require` has to stay CommonJS. */
export function claimScript(command: Command, context: ReadContext): void {
  const { by, bases } = command;
  const [script] = argumentsOf(command).operands;
  const loader = loaderFor(command, context);
  if (script && loader) context.refer(namedBy(script, command), { by, bases, usage: { kind: 'starts', loader } });
}

/** Whether ts-node's hook has to find a file that is renamed to `a.cts` by `require('./a.cjs')`. */
const isRequiredByNewName = ({ typed, path, newPath, importers, host, cause }: Module): boolean =>
  typed &&
  formatLetterOf(newPath) === 'c' &&
  path !== newPath &&
  importers.some(isRequired) &&
  (host.requireEsm === 'none' || cause?.code === 'reloaded');

/**
 * Whether a config such as `jest.config.ts` imports a converted file as `./a.js`. Its tool compiles it with ts-node's
 * hook, whatever the package's `type` is.
 */
const isConfigWithImports = (module: Module): boolean =>
  module.typed &&
  module.host.compiled === true &&
  hasRole(module, 'config') &&
  module.edges.some(({ runs, to }) => runs && to?.typed && isConverted(to));

/**
 * Sets options in the tsconfig's `ts-node` section: `experimentalResolver`, with which the hook finds `a.cts` by
 * `./a.cjs` and `a.ts` by `./a.js`, and `files`, which `ts-node/register/files` used to turn on.
 */
export function setOptions({ plan, tools, set }: FilesContext): void {
  for (const pkg of [...plan.packages.keys()].filter((it) => tools.installed.isDeclared('ts-node', it))) {
    const file = inFolder(pkg.folder, 'tsconfig.json');
    if (!tools.files.has(file) || plan.packages.get(pkg)?.mode === 'kept') continue;
    if (modulesOf(plan, pkg).some((it) => isRequiredByNewName(it) || isConfigWithImports(it)))
      set(file, ['ts-node', 'experimentalResolver'], true);
    const settings = [pkg.path, ...tools.filesNamed(/^\.mocharc/).filter((it) => tools.packages.of(it) === pkg)];
    if (settings.some((it) => tools.files.read(it)?.includes('ts-node/register/files')))
      set(file, ['ts-node', 'files'], true);
  }
}
