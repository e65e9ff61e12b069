// The Nest CLI: keeps `nest build` and `nest start` working with each of its builders, which are tsc, swc and webpack.
import type { Setting } from '../../../../formats/settings/setting.js';
import type { Package } from '../../../../model/package.js';
import type { Module } from '../../../../model/plan.js';
import { withPrefix } from '../../../../support/collections.js';
import { inFolder, relativeSpecifier } from '../../../../support/paths.js';
import { claimBundle } from '../../../bundlers.js';
import { hasOption, parseArguments, valuesOf } from '../../../commands/arguments.js';
import { pathOnlyCommand } from '../../../commands/programs.js';
import { isNewModule, modulesOf } from '../../../members.js';
import { writeOwnCode } from '../../../own-code.js';
import { keepSwcModules, keepSwcAttributes } from '../../../settings/swc.js';
import { perProject } from '../../../toolbox.js';
import type { FilesContext, Integration, ReadContext, Toolbox } from '../../../types.js';

const CONFIG_FILE = 'webpack.nest.cjs';

/** A package whose scripts run `nest`. `file` is its nest-cli.json, which need not exist. */
export interface Workspace {
  pkg: Package;
  file: string;
  settings: Setting | undefined;
  /** The builders that its settings and its commands use. */
  builders: Set<string>;
}

/** From `"webpack": true`, `"builder": "swc"` or `"builder": { "type": "swc" }`. */
function builderOf(options: Setting | undefined): string[] {
  const builder = options?.get('builder');
  return options?.get('webpack')?.scalar === true ? ['webpack'] : ((builder?.get('type') ?? builder)?.texts ?? []);
}

export const workspacesOf = perProject((tools: Toolbox): Workspace[] =>
  [...new Set(tools.commandsOf('nest').map(({ pkg }) => pkg))].map((pkg) => {
    const file = inFolder(pkg.folder, 'nest-cli.json');
    const settings = tools.settingsOf(file);
    const flags = tools
      .commandsOf('nest')
      .filter((it) => it.pkg === pkg)
      .map(({ args }) => parseArguments(args, { valued: /^(-b|--builder)$/ }));
    const given = flags.flatMap((args) => [
      ...valuesOf(args, /^(-b|--builder)$/).map(({ text }) => text),
      ...(hasOption(args, /^--webpack$/) ? ['webpack'] : []),
    ]);
    return { pkg, file, settings, builders: new Set([...builderOf(settings?.get('compilerOptions')), ...given]) };
  }),
);

/** The project's own webpack config, if it has one. */
const ownConfigOf = ({ pkg, settings }: Workspace, { files }: Toolbox): string | undefined =>
  [inFolder(pkg.folder, settings?.get('compilerOptions', 'webpackConfigPath')?.text ?? 'webpack.config.js')].find(
    (it) => files.has(it),
  );

function claimWorkspaces(context: ReadContext): void {
  const { project, tools, claim, describePackage } = context;
  for (const workspace of workspacesOf(tools)) {
    const { pkg, file, settings, builders } = workspace;
    const by = { tool: 'Nest', file: settings ? file : pkg.path };
    const parts = [settings, ...(settings?.get('projects')?.entries.values() ?? [])].filter(
      (it) => it?.get('type')?.text !== 'library',
    );
    const entries = parts.map((it) => ({
      text: `${it?.get('sourceRoot')?.text ?? 'src'}/${it?.get('entryFile')?.text ?? 'main'}`,
    }));
    const mains = entries.flatMap((it) => context.refer(it, { by, bases: [pkg.folder], usage: { kind: 'starts' } }));
    // `nest start` looks for `main.js`.
    claim(by, mains, { kind: 'names', needs: 'file' });
    if (builders.has('swc'))
      claim(by, withPrefix(project.sources, `${inFolder(pkg.folder, 'src')}/`), { kind: 'names', needs: 'file' });
    if (builders.has('swc')) describePackage(by, pkg.folder, { compilesAlone: true });
    // Nest passes `baseUrl` and `paths` on to swc, which fails on `paths` alone.
    if (builders.has('swc') && project.tsconfigs.of(mains[0] ?? '')?.options.paths)
      describePackage(by, pkg.folder, { readsBaseUrl: true });
    if (!builders.has('webpack')) continue;
    const abilities = { attributes: tools.installed.satisfies('@nestjs/cli', '>=10.4', pkg) };
    claimBundle({ by, pkg, commands: [], base: pkg.folder, entries, outputs: [], forNode: true, abilities }, context);
    claim(by, [ownConfigOf(workspace, tools) ?? []].flat(), {
      kind: 'loads',
      role: 'config',
      how: 'commonjs',
      takes: 'value',
    });
  }
}

/** The text of `webpack.nest.cjs`. `own` is the specifier of the project's own config, which it wraps. */
function configCode(own: string | undefined): string {
  const start = own
    ? `module.exports = (defaults, webpack) => {
  const config = { ...defaults, ...(typeof own === 'function' ? own(defaults, webpack) : own) };`
    : 'module.exports = (config) => {';
  return `// Nest's webpack build for ES modules: './a.js' means a.ts, and the bundle is still CommonJS.
const { RawSource } = require('webpack').sources;
${own ? `const own = require('${own}');\n` : ''}
const markAsCommonJs = ({ hooks }) =>
  hooks.thisCompilation.tap('marker', (compilation) =>
    compilation.emitAsset('package.json', new RawSource(JSON.stringify({ type: 'commonjs' }))),
  );

${start}
  const extensionAlias = { '.js': ['.ts', '.js'], '.cjs': ['.cts', '.cjs'] };
  return { ...config, resolve: { ...config.resolve, extensionAlias }, plugins: [...config.plugins, markAsCommonJs] };
};
`;
}

/** The TypeScript files of a workspace that become ES modules. */
export const convertedSourcesIn = ({ pkg }: Workspace, { plan }: FilesContext): Module[] =>
  modulesOf(plan, pkg).filter((it) => it.typed && isNewModule(plan, it));

function editWorkspace(workspace: Workspace, context: FilesContext): void {
  const { pkg, file, builders } = workspace;
  const { tools, plan, draft, set } = context;
  const modules = convertedSourcesIn(workspace, context);
  if (modules.length === 0) return;
  if (builders.has('swc')) {
    keepSwcModules(context, inFolder(pkg.folder, '.swcrc'), true);
    keepSwcAttributes(context, inFolder(pkg.folder, '.swcrc'), modules);
  }
  if (!builders.has('webpack')) return;
  const own = plan.modules.get(ownConfigOf(workspace, tools) ?? '');
  writeOwnCode(
    context,
    inFolder(pkg.folder, CONFIG_FILE),
    configCode(own && relativeSpecifier(pkg.folder, own.newPath)),
  );
  if (draft.read(file) === undefined) draft.write(file, '{\n}\n');
  set(file, ['compilerOptions', 'webpackConfigPath'], CONFIG_FILE);
}

export const nestCli: Integration = {
  name: 'Nest',
  source: 'https://docs.nestjs.com/cli/monorepo#cli-properties',
  versions: 'any; with webpack, import attributes from CLI 10.4',
  summary:
    'Entry files such as `src/main.ts` keep their names. For the swc builder, `.swcrc` is set to write ES modules. The webpack builder gets a config, `webpack.nest.cjs`, that reads ES modules and still writes a CommonJS bundle.',
  programs: [pathOnlyCommand('nest')],
  beforeSurvey: claimWorkspaces,
  afterTransform: {
    'package-json': (context) => workspacesOf(context.tools).forEach((it) => editWorkspace(it, context)),
  },
};
