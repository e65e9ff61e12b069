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

/** The first release whose Node extension host loads an ES module. Its web host is left as CommonJS. */
const LOADS_ESM = '>=1.100.0';
const LIFECYCLE = ['activate', 'deactivate'];

const AS_ESM: View = { whole: 'namespace', has: (name) => name !== 'default', transpiled: false, json: false };
const THROUGH_SHIM: View = { whole: 'default', has: () => false, transpiled: false, json: false };

const NEW_HOST: Loader = { name: 'VS Code', limits: { requireEsm: 'none', main: false } };
const OLD_HOST: Loader = { ...NEW_HOST, limits: { ...NEW_HOST.limits, dirname: false, attributes: false } };

interface Extension {
  pkg: Package;
  entry: string;
  webEntry: string | undefined;
  /** An older editor needs a CommonJS `wrapper` as its entry, and a `shim` to reach the API. */
  bridge?: { wrapper: string; shim: string };
}

function extensionsOf({ packages, resolver }: Project): Extension[] {
  return packages.all.flatMap((pkg) => {
    const { engines, main, browser } = pkg.manifest;
    const sourceAt = (name: unknown): string | undefined =>
      typeof name === 'string' ? resolver.sourceAt(inFolder(pkg.folder, name)) : undefined;
    const entry = engines?.vscode ? sourceAt(main) : undefined;
    if (entry === undefined) return [];
    const beside = (name: string): string => inFolder(folderOf(entry), `${name}.c${isTypeScript(entry) ? 'ts' : 'js'}`);
    const bridge = { wrapper: beside(`${posix.parse(entry).name}-entry`), shim: beside('vscode-api') };
    const loadsEsm = isWithin(engines?.vscode?.replace(/-insider$/, ''), LOADS_ESM);
    return { pkg, entry, webEntry: sourceAt(browser), bridge: loadsEsm ? undefined : bridge };
  });
}

const usesApi = ({ edges }: SurveyedModule): boolean => edges.some(({ load }) => load.specifier === 'vscode');

function review({ project, modules, packages, claim }: ReviewContext): void {
  for (const { pkg, entry, webEntry, bridge } of extensionsOf(project)) {
    const module = modules.get(entry);
    const by = { tool: 'VS Code', file: pkg.path };
    const loader = bridge ? OLD_HOST : NEW_HOST;
    if (module && bridge && packages.get(pkg)?.mode === 'module') {
      // After a migration `entry` is the wrapper, and the editor is as old as it was.
      claim(by, [entry, bridge.shim], AS_COMMONJS);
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

/** The editor offers its API as a module that is not on disk. */
function complete({ project, modules, packages, amend, dropGuesses }: ReviewContext): void {
  for (const { pkg, entry, bridge } of extensionsOf(project).filter((it) => packages.get(it.pkg)?.mode === 'type')) {
    const main = modules.get(entry);
    if (main) dropGuesses(main);
    for (const edge of [...modules.values()].filter((it) => it.pkg === pkg).flatMap(({ edges }) => edges)) {
      // Whatever loads the entry by a computed name, as a test host does, takes that name from `main`.
      if (edge.candidates.length > 0) amend(edge, { candidates: edge.candidates.filter(({ path }) => path !== entry) });
      if (edge.load.specifier !== 'vscode' || edge.load.kind === 'type') continue;
      const specifier =
        bridge && edge.runs ? relativeSpecifier(folderOf(edge.from.path), bridge.shim.replace(/ts$/, 'js')) : undefined;
      amend(edge, { provided: { view: specifier ? THROUGH_SHIM : AS_ESM, specifier } });
    }
  }
}

/** Adds the two CommonJS files through which an older editor and an ES extension reach each other. */
function addBridge(context: FilesContext, entry: Module, { wrapper, shim }: NonNullable<Extension['bridge']>): void {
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
  const [declare, parameter, loose] = entry.typed
    ? ['export const ', 'context: unknown', ': Promise<any>']
    : ['exports.', 'context', ''];
  write(wrapper, [
    '// VS Code before 1.100 loads an extension with require(), so this file stands in for the ES module.',
    `const extension${loose} = import(${real})${end}`,
    '',
    `${declare}activate = async (${parameter}) => (await extension).activate?.(context)${end}`,
    `${declare}deactivate = async () => (await extension).deactivate?.()${end}`,
  ]);
  const built = inFolder(folderOf(entry.output ?? entry.path), posix.basename(wrapper).replace(/ts$/, 'js'));
  context.set(entry.pkg.path, ['main'], relativeSpecifier(entry.pkg.folder, built));
}

/** The debugger starts the scripts that its settings name. */
function read({ tools, refer }: ReadContext): void {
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
  summary:
    'An extension becomes an ES module. For editors before 1.100 it gets a CommonJS entry and a shim for the API. The scripts in `launch.json` are entry points.',
  beforeSurvey: read,
  duringSurvey: review,
  afterSurvey: complete,
  afterTransform: {
    'package-json'(context) {
      for (const { pkg, entry, bridge } of extensionsOf(context.project)) {
        const module = context.plan.modules.get(entry);
        if (bridge && module && context.plan.packages.get(pkg)?.mode === 'type') addBridge(context, module, bridge);
      }
    },
  },
};
