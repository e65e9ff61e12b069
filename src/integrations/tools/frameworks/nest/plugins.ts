// Nest's Swagger and GraphQL compiler plugins write `require()` calls into the output, which fail in an ES module.
import { APPEND } from '../../../../formats/settings/index.js';
import type { Setting } from '../../../../formats/settings/setting.js';
import type { Package } from '../../../../model/package.js';
import { inFolder } from '../../../../support/paths.js';
import type { KeyPath } from '../../../../text/json.js';
import { writeOwnCode } from '../../../own-code.js';
import type { FilesContext, Integration, Toolbox } from '../../../types.js';
import { convertedSourcesIn, type Workspace, workspacesOf } from './cli.js';

const FILE = 'nest.esm-plugin.cjs';

const CODE = String.raw`// Nest's Swagger and GraphQL plugins write require() calls into the compiled files. This turns them into imports.
const fs = require('fs');
const path = require('path');
const ts = require('typescript');

const REQUIRE = /\brequire\(.([^\x22]+)[^)]*\)/g;

exports.after = () => (context) => (file) => {
  if (file.fileName.endsWith('.cts')) return file;
  const make = context.factory;
  const added = new Map();
  const importAll = (specifier) => {
    if (!added.has(specifier)) added.set(specifier, 'plugin_import_' + added.size);
    return added.get(specifier);
  };
  const load = (_, name) => {
    const source = path.resolve(path.dirname(file.fileName), name.replace(/\.c?js$/, ''));
    const ending = /^\.\.?\//.test(name) && ['.ts', '.cts'].find((it) => fs.existsSync(source + it));
    if (ending) return importAll(name.replace(/(\.c?js)?$/, ending.replace('ts', 'js')));
    return importAll('node:module') + '.createRequire(import.meta.url)(' + JSON.stringify(name) + ')';
  };
  const visit = (node) => {
    if (ts.isIdentifier(node) && node.text.includes('require(')) return make.createIdentifier(node.text.replace(REQUIRE, load));
    const isEager = ts.isVariableDeclaration(node) && /^eager_import_/.test(node.name.text);
    if (!isEager) return ts.visitEachChild(node, visit, context);
    const name = node.initializer.arguments[0].text.replace(/\x22.*/, '');
    return make.createVariableDeclaration(node.name, undefined, undefined, make.createIdentifier(load('', name)));
  };
  const { statements } = ts.visitEachChild(file, visit, context);
  const imports = [...added].map(([specifier, name]) => {
    const clause = make.createImportClause(false, undefined, make.createNamespaceImport(make.createIdentifier(name)));
    return make.createImportDeclaration(undefined, clause, make.createStringLiteral(specifier));
  });
  return make.updateSourceFile(file, [...statements, ...imports]);
};
`;

/** Whether an entry of `compilerOptions.plugins` is one of those two. Swagger's writes imports from version 12. */
function writesRequire(entry: Setting, pkg: Package, { installed }: Toolbox): boolean {
  const name = (entry.get('name') ?? entry).text?.replace(/\/plugin$/, '');
  return name === '@nestjs/graphql' || (name === '@nestjs/swagger' && !installed.satisfies(name, '>=12', pkg));
}

/** The keys in nest-cli.json of each `plugins` list that has such a plugin, for the workspace and its projects. */
function pluginListsOf({ pkg, settings }: Workspace, tools: Toolbox): KeyPath[] {
  const projects = [...(settings?.get('projects')?.entries.keys() ?? [])].map((name) => ['projects', name]);
  return [[], ...projects]
    .map((keys) => [...keys, 'compilerOptions', 'plugins'])
    .filter((keys) => settings?.get(...keys)?.items.some((it) => writesRequire(it, pkg, tools)));
}

/** Writes our plugin, `CODE`, into the package, and lists it after the others. */
function addPlugin(workspace: Workspace, context: FilesContext): void {
  const { pkg, file, settings, builders } = workspace;
  const isConverted = convertedSourcesIn(workspace, context).length > 0;
  const lists = isConverted && !builders.has('swc') ? pluginListsOf(workspace, context.tools) : [];
  // Nest resolves a plugin's name from node_modules, so `../` is the package's folder.
  const name = `../${FILE}`;
  for (const keys of lists)
    if (!settings?.get(...keys)?.texts.includes(name)) context.set(file, [...keys, APPEND], name);
  if (lists.length > 0) writeOwnCode(context, inFolder(pkg.folder, FILE), CODE);
}

export const nestPlugins: Integration = {
  name: "Nest's Swagger and GraphQL plugins",
  source: 'https://docs.nestjs.com/openapi/cli-plugin',
  versions: 'Swagger before 12; any GraphQL',
  summary:
    'These write `require` calls into the compiled files, so nest-cli.json gets a small plugin, `nest.esm-plugin.cjs`, that turns those into imports. With the swc builder and `typeCheck` they write a source file that cannot be an ES module, so the package is left as it is.',
  beforeSurvey({ tools, describePackage }) {
    for (const workspace of workspacesOf(tools)) {
      const { pkg, file, settings, builders } = workspace;
      // With swc and `"typeCheck": true`, the plugins write a source file, `metadata.ts`, that cannot be an ES module.
      const writesMetadata = builders.has('swc') && settings?.get('compilerOptions', 'typeCheck')?.scalar === true;
      if (!writesMetadata || pluginListsOf(workspace, tools).length === 0) continue;
      const details = ["Nest's swc builder, with the GraphQL plugin or a Swagger plugin before 12,"];
      describePackage({ tool: 'Nest', file }, pkg.folder, { forbids: { code: 'needs-commonjs-package', details } });
    }
  },
  afterTransform: {
    'package-json': (context) => workspacesOf(context.tools).forEach((it) => addPlugin(it, context)),
  },
};
