// drizzle-kit compiles the schema to CommonJS and requires it, so it does not find `a.ts` for `import './a.js'`.
import { analyzeSource } from '../../../analyze/index.js';
import type { Loads } from '../../../model/claims.js';
import { loadedBy } from '../../../model/queries.js';
import type { Module } from '../../../model/plan.js';
import { reachable } from '../../../support/graphs.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { quoted } from '../../../text/style.js';
import { becomesNative } from '../../members.js';
import { writeOwnCode } from '../../own-code.js';
import type { FileFinder, FilesContext, Integration } from '../../types.js';

const TOOL = 'drizzle-kit';
const HELPER = 'drizzle.resolve.mjs';

const RESOLVER = `// drizzle-kit requires the TypeScript files of the schema, and does not know that './a.js' means a.ts.
import Module from 'node:module';

const find = Module._findPath;
Module._findPath = (name, ...rest) => find(name, ...rest) || find(name.replace(/^(\\..*\\.[cm]?)js$/, '$1ts'), ...rest);
`;

const COMPILED: Loads = {
  kind: 'loads',
  role: 'plugin',
  how: 'import',
  takes: 'names',
  loader: { name: TOOL, compiles: true, limits: { dirname: false, topLevelAwait: false } },
};

const configsOf = (tools: FileFinder): string[] => tools.filesNamed(/^drizzle(\.[\w-]+)?\.config\.(ts|json)$/);

/** False for versions that depend on tsx, which finds `a.ts` for `./a.js` by itself. */
function usesRequireHook(tools: FileFinder, file: string): boolean {
  const folder = tools.installed.folderOf(TOOL, tools.packages.of(file));
  return (
    folder === undefined ||
    tools.settingsOf(tools.files.absolute(`${folder}/package.json`))?.get('dependencies', 'tsx') === undefined
  );
}

/**
 * Puts `import './drizzle.resolve.mjs'` at the top of the config, if the config or the schema imports a TypeScript
 * file. A JSON config can import nothing, so the user is told instead.
 */
function addResolver(file: string, context: FilesContext): void {
  const { plan, tools, draft, report } = context;
  const roots = [...plan.modules.values()].filter(
    ({ path, claims }) => path === file || claims.some(({ by }) => by.tool === TOOL && by.file === file),
  );
  const importsSource = (module: Module): boolean =>
    becomesNative(module) && loadedBy(module).some(({ typed }) => typed);
  if (!usesRequireHook(tools, file) || ![...reachable(roots, loadedBy<Module>)].some(importsSource)) return;
  if (!file.endsWith('.ts'))
    return report({ code: 'typescript-runner', file, details: ['NODE_OPTIONS=--import=tsx drizzle-kit'] });
  const text = draft.textOf(file);
  const facts = analyzeSource(file, text);
  const [at, style] = [facts.statements[0]?.start ?? 0, { ...context.style, ...facts.style }];
  writeOwnCode(context, inFolder(folderOf(file), HELPER), RESOLVER);
  draft.write(
    file,
    `${text.slice(0, at)}import ${quoted(`./${HELPER}`, style)}${style.semicolon}${style.eol}${text.slice(at)}`,
  );
}

export const drizzleKit: Integration = {
  name: TOOL,
  source: 'https://orm.drizzle.team/docs/drizzle-config-file#schema',
  summary:
    'drizzle-kit compiles the schema to CommonJS, and cannot follow `./a.js` to `a.ts`. So its config imports a small new file, `drizzle.resolve.mjs`, that does. Versions that use tsx need none.',
  leftToUser: 'With a JSON config, run it as `NODE_OPTIONS=--import=tsx drizzle-kit`.',
  beforeSurvey({ tools, refer }) {
    for (const file of configsOf(tools))
      for (const it of tools.settingsOf(file)?.get('schema')?.items ?? [])
        refer(it, {
          by: { tool: TOOL, file },
          bases: [folderOf(file)],
          inFolder: '*.{ts,js,cts,cjs,mts,mjs}',
          usage: COMPILED,
        });
  },
  afterTransform: {
    'package-json': (context) => configsOf(context.tools).forEach((file) => addResolver(file, context)),
  },
};
