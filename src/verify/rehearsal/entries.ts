// Rehearses a library's entries by `require` and by `import`, and a platform's handlers, such as Lambda's, by `import`.
import fs from 'node:fs';
import path from 'node:path';
import { claimsOn } from '../../model/queries.js';
import { hookPath } from '../../run/runner.js';
import { isObject, strictJson } from '../../support/json-values.js';
import { formatLetterOf, withFormatLetter } from '../../support/paths.js';
import type { Probe } from '../types.js';
import { fencedProbe, type RehearsalContext } from './context.js';

const MOST_ENTRIES = 12;

/** The subpaths in `exports` that name one module: `''` for the main entry, or `/cli`. */
export function subpathsOf({ manifest: { exports } }: RehearsalContext['pkg']): string[] {
  const keys = isObject(exports) ? Object.keys(exports).filter((it) => it.startsWith('.')) : [];
  return keys.length === 0
    ? ['']
    : keys
        .filter((it) => !/\*|\/$|\.(json|css)$/.test(it))
        .map((it) => it.slice(1))
        .slice(0, MOST_ENTRIES);
}

/**
 * Links the package into the node_modules of a temporary folder, from which it loads by name as it does for its users.
 */
export function installOutside({ runner, pkg }: RehearsalContext): { folder: string; name: string } {
  const [folder, name] = [runner.newFolder(), pkg.manifest.name ?? 'unnamed'];
  const link = path.join(folder, 'node_modules', name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(path.join(runner.root, pkg.folder), link, 'junction');
  return { folder, name };
}

function exportsIn(output: string, how: string): string[] {
  const kinds = (strictJson(/^exports: (.*)/m.exec(output)?.[1] ?? '') ?? {}) as Record<string, string>;
  // Interop names do not count. Nor does the `default` that Node adds when it imports CommonJS with `__esModule`.
  const madeUp = ['__esModule', 'module.exports', ...(how === 'import' && '__esModule' in kinds ? ['default'] : [])];
  return Object.entries(kinds)
    .filter(([name]) => !madeUp.includes(name))
    .map(([name, kind]) => (name === '' ? `gives a value of type ${kind}` : `exports ${name} as ${kind}`));
}

function libraryProbes(context: RehearsalContext): Probe[] {
  const { folder, name } = installOutside(context);
  const main = context.side.project.files.absolute(
    path.posix.join(context.pkg.folder, context.pkg.manifest.main ?? 'index.js'),
  );
  return subpathsOf(context.pkg).flatMap((subpath) =>
    ['require', 'import'].map((how) => {
      const loader = path.join(folder, `${how}.${how === 'import' ? 'mjs' : 'cjs'}`);
      fs.writeFileSync(
        loader,
        how === 'import' ? 'export default (name) => import(name);\n' : 'module.exports = (name) => require(name);\n',
      );
      const args = [hookPath('load-entry'), loader, name + subpath];
      return fencedProbe(context, {
        key: `${how} ${subpath}`,
        label: `${how}('${name}${subpath}')`,
        args,
        entry: main,
        read: (output) => exportsIn(output, how),
      });
    }),
  );
}

function handlerProbes(context: RehearsalContext): Probe[] {
  const {
    plan,
    pkg,
    side: { project },
    runner,
  } = context;
  const handlers = [...plan.modules.values()].filter(
    (it) =>
      it.pkg.folder === pkg.folder &&
      claimsOn(it, 'loads').some(({ role, hasOwnNode }) => role === 'entry' && hasOwnNode) &&
      (it.output ?? !it.typed),
  );
  const loader = path.join(handlers.length > 0 ? runner.newFolder() : '', 'import.mjs');
  if (handlers.length > 0)
    fs.writeFileSync(
      loader,
      "import { pathToFileURL } from 'node:url';\nexport default (file) => import(pathToFileURL(file));\n",
    );
  return handlers.slice(0, MOST_ENTRIES).map((module) => {
    const source =
      [module.path, withFormatLetter(module.path, 'c'), withFormatLetter(module.path, 'm')].find((it) =>
        project.files.has(it),
      ) ?? module.path;
    const file = module.output === undefined ? source : withFormatLetter(module.output, formatLetterOf(source));
    const entry = project.files.absolute(file);
    // A platform looks a handler up by name (`index.handler`), so the default export may change.
    const read = (output: string): string[] =>
      exportsIn(output, 'import').filter((it) => !it.startsWith('exports default '));
    return fencedProbe(context, {
      key: `handler ${module.path}`,
      label: `import('./${file}')`,
      args: [hookPath('load-entry'), loader, entry],
      entry,
      read,
    });
  });
}

export const entryProbes = (context: RehearsalContext): Probe[] => [
  ...(context.isLibrary ? libraryProbes(context) : []),
  ...handlerProbes(context),
];
