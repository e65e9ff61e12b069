// VS Code: migrates an extension, also for editors too old to load an ES module, and reads the debugger's settings.
import { posix } from 'node:path';
import { wholeFile } from '../../../formats/snippet.js';
import { AS_COMMONJS, type Loader } from '../../../model/claims.js';
import type { SurveyedModule, View } from '../../../model/graph.js';
import type { Package } from '../../../model/package.js';
import type { Module } from '../../../model/plan.js';
import { loadedBy, memberOf } from '../../../model/queries.js';
import type { Project } from '../../../project/index.js';
import { isWithin } from '../../../project/node-version.js';
import { reachable } from '../../../support/graphs.js';
import { folderOf, inFolder, isTypeScript, relativeSpecifier } from '../../../support/paths.js';
import { quoted } from '../../../text/style.js';
import { named } from '../../commands/arguments.js';
import { modulesOf } from '../../members.js';
import type { FilesContext, Integration, ReadContext, ReviewContext } from '../../types.js';
import { sourceNamesIn } from '../../unknown.js';

/** The first release whose Node extension host loads an ES module. Code for the web extension host stays CommonJS. */
const LOADS_ESM = '>=1.100.0';
const LIFECYCLE = ['activate', 'deactivate'];

/** How code imports the editor's API: from `vscode` itself, or as the default export of the CommonJS shim. */
const AS_ESM: View = { whole: 'namespace', has: (name) => name !== 'default', transpiled: false, json: false };
const THROUGH_SHIM: View = { whole: 'default', has: () => false, transpiled: false, json: false };

const NEW_HOST: Loader = { name: 'VS Code', limits: { requireEsm: 'none', main: false } };
const OLD_HOST: Loader = { ...NEW_HOST, limits: { ...NEW_HOST.limits, dirname: false, attributes: false } };

/** A package with `engines.vscode`. `entry` is the source of its `main`, and `webEntry` that of its `browser`. */
interface Extension {
  pkg: Package;
  entry: string;
  webEntry: string | undefined;
  /**
   * Two new CommonJS files for editors before 1.100. `wrapper` becomes `main` and imports the real entry. `shim` passes
   * on `require('vscode')`, since those editors offer their API only to `require`.
   */
  adapter?: { wrapper: string; shim: string };
}

function extensionsOf({ packages, resolver }: Project): Extension[] {
  return packages.all.flatMap((pkg) => {
    const { engines, main, browser } = pkg.manifest;
    const sourceAt = (name: unknown): string | undefined =>
      typeof name === 'string' ? resolver.sourceAt(inFolder(pkg.folder, name)) : undefined;
    const entry = engines?.vscode ? sourceAt(main) : undefined;
    if (entry === undefined) return [];
    const beside = (name: string): string => inFolder(folderOf(entry), `${name}.c${isTypeScript(entry) ? 'ts' : 'js'}`);
    const adapter = { wrapper: beside(`${posix.parse(entry).name}-entry`), shim: beside('vscode-api') };
    const loadsEsm = isWithin(engines?.vscode?.replace(/-insider$/, ''), LOADS_ESM);
    return { pkg, entry, webEntry: sourceAt(browser), adapter: loadsEsm ? undefined : adapter };
  });
}

const usesApi = ({ edges }: SurveyedModule): boolean => edges.some(({ load }) => load.specifier === 'vscode');

function claimExtensions({ project, modules, packages, claim }: ReviewContext): void {
  for (const { pkg, entry, webEntry, adapter } of extensionsOf(project)) {
    const module = modules.get(entry);
    const by = { tool: 'VS Code', file: pkg.path };
    const loader = adapter ? OLD_HOST : NEW_HOST;
    if (module && adapter && packages.get(pkg)?.mode === 'module') {
      // The package was migrated earlier, so `entry` is the wrapper. It and the shim must stay CommonJS.
      claim(by, [entry, adapter.shim], AS_COMMONJS);
      claim(
        by,
        loadedBy(module).map(({ path }) => path),
        { kind: 'loads', role: 'hosted', how: 'import', takes: 'nothing', loader },
      );
    }
    if (!module || packages.get(pkg)?.mode !== 'type') continue;
    const takes = LIFECYCLE.filter((name) => memberOf(module, name));
    claim(by, [entry], { kind: 'loads', role: 'entry', how: 'import', takes, loader, hasOwnNode: true });
    const users = [...modules.values()].filter((it) => it.pkg === pkg && usesApi(it));
    claim(
      by,
      users.map(({ path }) => path),
      { kind: 'loads', role: 'hosted', how: 'import', takes: 'nothing', loader },
    );
    const web = [...reachable([modules.get(webEntry ?? '') ?? []].flat(), loadedBy)].map(({ path }) => path);
    claim({ ...by, tool: "VS Code's web extension host" }, web, AS_COMMONJS);
  }
}

/** Says how to import `vscode`, a module that the editor provides and that is not on disk. */
function provideApi({ project, modules, packages, amend, dropGuesses }: ReviewContext): void {
  for (const { pkg, entry, adapter } of extensionsOf(project).filter((it) => packages.get(it.pkg)?.mode === 'type')) {
    const main = modules.get(entry);
    if (main) dropGuesses(main);
    for (const edge of [...modules.values()].filter((it) => it.pkg === pkg).flatMap(({ edges }) => edges)) {
      // A computed `require` that could reach the entry, as in a test's fake editor, gets the name from `main`.
      if (edge.candidates.length > 0) amend(edge, { candidates: edge.candidates.filter(({ path }) => path !== entry) });
      if (edge.load.specifier !== 'vscode' || edge.load.kind === 'type') continue;
      const specifier =
        adapter && edge.runs
          ? relativeSpecifier(folderOf(edge.from.path), adapter.shim.replace(/ts$/, 'js'))
          : undefined;
      amend(edge, { provided: { view: specifier ? THROUGH_SHIM : AS_ESM, specifier } });
    }
  }
}

/** Adds the two CommonJS files through which an older editor and an ES extension reach each other. */
function addAdapter(context: FilesContext, entry: Module, { wrapper, shim }: NonNullable<Extension['adapter']>): void {
  const style = { ...context.style, ...entry.facts.style };
  const { semicolon: end, eol } = style;
  const write = (path: string, lines: string[]): void =>
    context.draft.write(path, lines.map((line) => line + eol).join(''));
  const api = quoted('vscode', style);
  const isUsed = modulesOf(context.plan, entry.pkg).some(
    ({ format, edges }) => format === 'esm' && edges.some((it) => it.provided?.specifier && it.how !== 'require'),
  );
  const code = entry.typed
    ? [`import vscode = require(${api})${end}`, `export = vscode${end}`]
    : [`module.exports = require(${api})${end}`];
  if (isUsed) write(shim, ['// VS Code before 1.100 offers its API only to require().', ...code]);
  if (entry.format !== 'esm') return;
  const real = quoted(`./${posix.basename(entry.newPath).replace(/\.tsx?$/, '.js')}`, style);
  const [declare, parameter, typeAnnotation] = entry.typed
    ? ['export const ', 'context: unknown', ': Promise<any>']
    : ['exports.', 'context', ''];
  write(wrapper, [
    '// VS Code before 1.100 loads an extension with require(), so this file stands in for the ES module.',
    `const extension${typeAnnotation} = import(${real})${end}`,
    '',
    `${declare}activate = async (${parameter}) => (await extension).activate?.(context)${end}`,
    `${declare}deactivate = async () => (await extension).deactivate?.()${end}`,
  ]);
  const built = inFolder(folderOf(entry.output ?? entry.path), posix.basename(wrapper).replace(/ts$/, 'js'));
  context.set(entry.pkg.path, ['main'], relativeSpecifier(entry.pkg.folder, built));
}

/** The debugger starts the scripts in `launch.json`, such as `"program": "${workspaceFolder}/server.js"`. */
function claimLaunchScripts({ tools, refer }: ReadContext): void {
  for (const file of tools.filesNamed(/^launch\.json$/)) {
    const bases = [folderOf(file), tools.packages.of(file).folder];
    for (const [name] of sourceNamesIn(wholeFile(file, tools.files.textOf(file)))) {
      const usage = name.text.includes('*') ? undefined : ({ kind: 'starts' } as const);
      refer(named(name), { by: { tool: 'VS Code', file }, bases, usage });
    }
  }
}

export const vscode: Integration = {
  name: 'VS Code',
  source: 'https://code.visualstudio.com/updates/v1_100#_esm-support-for-extensions',
  versions: 'before and from 1.100',
  summary:
    'An extension becomes ES modules. If `engines.vscode` allows editors before 1.100, it gets two small CommonJS files: a new `main`, and one that passes on the `vscode` API. Scripts in `launch.json` count as entry points, and follow renamed files.',
  beforeSurvey: claimLaunchScripts,
  duringSurvey: claimExtensions,
  afterSurvey: provideApi,
  afterTransform: {
    'package-json'(context) {
      for (const { pkg, entry, adapter } of extensionsOf(context.project)) {
        const module = context.plan.modules.get(entry);
        if (adapter && module && context.plan.packages.get(pkg)?.mode === 'type') addAdapter(context, module, adapter);
      }
    },
  },
};
