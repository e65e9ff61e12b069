import type { View } from '../../../model/graph.js';
import { gainsType } from '../../../model/plan.js';
import { folderOf, inFolder, relativeSpecifier } from '../../../support/paths.js';
import { edgesNaming } from '../../generated-files.js';
import type { FileFinder, Integration } from '../../types.js';

/** The routes file may not have been generated yet. It will be an ES module, with whatever names the code imports. */
const AS_WRITTEN: View = { whole: 'namespace', has: () => true, transpiled: true, json: false };

const configsOf = (tools: FileFinder): string[] => tools.filesNamed(/^tsoa\.(json|ya?ml)$/);

function routesFileOf(tools: FileFinder, config: string): string | undefined {
  const routes = tools.settingsOf(config)?.get('routes');
  const folder = routes?.get('routesDir')?.text;
  return folder === undefined
    ? undefined
    : inFolder(folderOf(config), folder, routes?.get('routesFileName')?.text ?? 'routes.ts');
}

export const tsoa: Integration = {
  name: 'tsoa',
  source: 'https://tsoa-community.github.io/reference/interfaces/_tsoa_runtime.RoutesConfig.html#esm',
  summary: "Sets `routes.esm` in tsoa's config, so that the imports in the generated routes file have extensions.",
  leftToUser: 'If git ignores the routes file, run `npx tsoa routes` again.',
  beforeSurvey({ tools, refer }) {
    for (const file of configsOf(tools))
      for (const it of ['entryFile', 'controllerPathGlobs'].flatMap(
        (key) => tools.settingsOf(file)?.get(key)?.items ?? [],
      ))
        refer(it, { by: { tool: 'tsoa', file }, bases: [folderOf(file)] });
  },
  duringSurvey({ tools, modules, packages, amend }) {
    for (const file of configsOf(tools)) {
      const routes = routesFileOf(tools, file);
      if (routes === undefined || modules.has(routes) || packages.get(tools.packages.of(file))?.mode === 'kept')
        continue;
      for (const edge of edgesNaming(modules, routes))
        amend(edge, {
          provided: {
            view: AS_WRITTEN,
            specifier: relativeSpecifier(folderOf(edge.from.path), routes.replace(/ts$/, 'js')),
          },
        });
    }
  },
  afterTransform: {
    'package-json'({ tools, plan, set, report }) {
      for (const file of configsOf(tools).filter((it) => gainsType(plan, tools.packages.of(it)))) {
        const routes = routesFileOf(tools, file);
        if (routes === undefined) continue;
        set(file, ['routes', 'esm'], true);
        if (!tools.files.has(routes) && tools.files.read(routes) !== undefined)
          report({ code: 'run-again', file, details: ['tsoa', `\`${routes}\``], command: 'npx tsoa routes' });
      }
    },
  },
};
