// Finds the AWS Lambda handlers in the settings of Serverless, SAM and CDK, and how each is packed.
import { posix } from 'node:path';
import type { Setting } from '../../../../formats/settings/setting.js';
import type { Package } from '../../../../model/package.js';
import { folderOf, inFolder, isTypeScript, relativePath } from '../../../../support/paths.js';
import { REQUIRED } from '../../../commands/programs.js';
import { placed, sourcesHolding } from '../../../declared.js';
import { pinNode, pinSetting, valuesUnder } from '../../../pins.js';
import type { FilesContext, Integration, ReadContext, Toolbox } from '../../../types.js';
import { claimBundled, claimHandler, claimZipped } from './handlers.js';
import { gainsType } from '../../../../model/plan.js';
import { reportSetting } from '../../../linters.js';
import { modulesOf } from '../../../members.js';

/** These plugins write CommonJS into the package, or beside a copy of its package.json, and then load that. */
const COMPILING_PLUGINS = /^serverless-(webpack|bundle|plugin-typescript|plugin-optimize)$/;

/**
 * The entries of Serverless's `functions` that have a `handler`. Follows includes such as `${file(./functions.yml)}`.
 */
function functionsIn(setting: Setting | undefined, tools: Toolbox, folder: string): Setting[] {
  const included = /^\$\{file\(([^)]+)\)/.exec(setting?.text ?? '')?.[1];
  if (included) return functionsIn(tools.settingsOf(inFolder(folder, included)), tools, folder);
  if (setting?.get('handler')) return [setting];
  const inner = setting?.content.kind === 'list' ? setting.items : [...(setting?.entries.values() ?? [])];
  return inner.flatMap((it) => functionsIn(it, tools, folder));
}

/** `patterns: ['!**', 'src/**']` leaves package.json out of the archive. */
function dropsManifest(settings: Setting | undefined): boolean {
  const patterns = ['patterns', 'include', 'exclude'].flatMap(
    (key) => settings?.get('package', key)?.texts.map((it) => (key === 'exclude' ? `!${it}` : it)) ?? [],
  );
  return (
    patterns.some((it) => /^!(\.\/)?(\*\*?(\/\*\*?)?|package\*?\.json)$/.test(it)) &&
    !patterns.some((it) => /^(\.\/)?package\*?\.json$/.test(it))
  );
}

const pluginsOf = (settings: Setting | undefined): readonly Setting[] =>
  (settings?.get('plugins', 'modules') ?? settings?.get('plugins'))?.items ?? [];

/**
 * What keeps the package CommonJS, if anything does: one of `COMPILING_PLUGINS`, or a config that is `serverless.ts`.
 */
const compilerOf = (file: string, plugins: readonly Setting[]): string | undefined =>
  plugins.find(({ text }) => COMPILING_PLUGINS.test(text ?? ''))?.text ??
  (isTypeScript(file) ? posix.basename(file) : undefined);

function readServerless(file: string, context: ReadContext): void {
  const { tools, claim, describePackage, refer } = context;
  const [by, folder, settings] = [{ tool: 'Serverless', file }, folderOf(file), tools.settingsOf(file)];
  const plugins = pluginsOf(settings);
  const handlers = functionsIn(settings?.get('functions'), tools, folder).flatMap((it) =>
    claimHandler(context, by, folder, it.get('handler')?.text),
  );
  for (const it of valuesUnder(settings, /^runtime$/)) pinSetting(context, by.tool, it);
  for (const it of plugins) if (it.text?.startsWith('.')) refer(it, { by, bases: [folder], usage: REQUIRED });
  if (plugins.some(({ text }) => text === 'serverless-esbuild') || handlers.some(isTypeScript))
    claimBundled(context, by, handlers);
  if (dropsManifest(settings)) describePackage(by, folder, { needsOwnType: true });
  else if (folder !== '') claimZipped(context, by, folder);
  const compiler = compilerOf(file, plugins);
  if (compiler)
    describePackage(by, tools.packages.of(file).folder, {
      forbids: { code: 'needs-commonjs-package', details: [compiler] },
    });
  if (!file.endsWith('.js')) return;
  claim(by, [file], { kind: 'loads', role: 'config', how: 'require', takes: 'value' });
  claim(by, [file], { kind: 'names', needs: 'forwarder' });
}

function readSamTemplate(file: string, context: ReadContext): void {
  const settings = context.tools.settingsOf(file);
  for (const resource of settings?.get('Resources')?.entries.values() ?? [])
    if (resource.get('Type')?.text?.endsWith('::Function'))
      readSamFunction(file, resource, settings?.get('Globals', 'Function'), context);
}

function readSamFunction(file: string, resource: Setting, defaults: Setting | undefined, context: ReadContext): void {
  const by = { tool: 'SAM', file };
  const property = (key: string): Setting | undefined => resource.get('Properties', key) ?? defaults?.get(key);
  if (!property('Runtime')?.text?.startsWith('node')) return;
  const folder = inFolder(folderOf(file), (property('CodeUri') ?? property('Code'))?.text ?? '');
  const handlers = claimHandler(context, by, folder, property('Handler')?.text);
  pinSetting(context, by.tool, property('Runtime'));
  if (resource.get('Metadata', 'BuildMethod')?.text === 'esbuild') claimBundled(context, by, handlers);
  else claimZipped(context, by, folder);
}

/**
 * Finds handlers in CDK code: `new Function(this, 'a', { code: Code.fromAsset('lambda'), handler: 'a.run' })`, which is
 * zipped, and `new NodejsFunction(this, 'a', { entry })`, which is bundled.
 */
function readCdkStack(file: string, pkg: Package, context: ReadContext): void {
  const { tools, refer } = context;
  const by = { tool: 'CDK', file };
  const assets = tools
    .callsIn(file, /\.(fromAsset|asset)$|AssetCode$/)
    .flatMap(({ args: [it] }) => (it?.text ? placed(tools, pkg.folder, it.text) : []));
  for (const folder of assets) claimZipped(context, by, folder);
  for (const {
    callee,
    args: [, id, props],
  } of tools.callsIn(file, /Function$/)) {
    if (!callee.endsWith('NodejsFunction')) {
      for (const folder of assets) claimHandler(context, by, folder, props?.get('handler')?.text);
      continue;
    }
    // Without `entry`, `new NodejsFunction(this, 'api')` in `stack.ts` means `stack.api.ts`.
    const entry = props?.get('entry') ?? { text: relativePath(pkg.folder, file.replace(/\.\w+$/, `.${id?.text}`)) };
    claimBundled(context, by, refer(entry, { by, bases: [pkg.folder] }));
  }
  for (const { 1: version, index: at } of tools.files.textOf(file).matchAll(/\bNODEJS_(\d+)_X/g))
    pinNode(context, { ...by, at }, version);
}

/**
 * Defines `require` and `__dirname` for the CommonJS packages in an ES bundle. Serverless's own example for `"type":
 * "module"` has such a banner.
 */
const BANNER =
  "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url); globalThis.__dirname = import.meta.dirname;";

/**
 * Adds `BANNER` to the settings. Serverless 4 bundles TypeScript handlers by itself, and writes ES modules once
 * package.json has `"type": "module"`.
 */
function addBanner(file: string, context: FilesContext): void {
  const { tools, plan, set } = context;
  const [settings, pkg] = [tools.settingsOf(file), tools.packages.of(file)];
  const esbuild = settings?.get('build', 'esbuild');
  const isBundling = esbuild
    ? esbuild.scalar !== false
    : modulesOf(plan, pkg).some(({ typed, claims }) => typed && claims.some(({ by }) => by.file === file));
  const hasPlugin = pluginsOf(settings).some(({ text }) => text === 'serverless-esbuild');
  if (!isVersion4(settings, tools, pkg) || !isBundling || hasPlugin || !gainsType(plan, pkg)) return;
  const keys = ['build', 'esbuild', 'banner', 'js'];
  if (esbuild?.get('banner') || esbuild?.get('configFile') || !set(file, keys, BANNER))
    reportSetting(context, 'Serverless', file, keys, BANNER);
}

function isVersion4(settings: Setting | undefined, { installed }: Toolbox, pkg: Package): boolean {
  const pinned = /\d+/.exec(String(settings?.get('frameworkVersion')?.scalar ?? ''))?.[0];
  return pinned === undefined ? installed.satisfies('serverless', '>=4', pkg) : Number(pinned) >= 4;
}

export const lambda: Integration = {
  name: 'Lambda: Serverless, SAM and CDK',
  source: 'https://docs.aws.amazon.com/lambda/latest/dg/nodejs-handler.html',
  versions: 'Serverless before and from 4',
  summary:
    'Each handler becomes a named export, and nothing that it loads uses `require` on an ES module, which Lambda turns off. A folder that is zipped without a package.json gets `.mjs` files, and the ES bundles of Serverless 4 get a banner that defines `require`. The command in `cdk.json` is updated as a script is; a package with `serverless.ts` or a plugin such as serverless-webpack is left as it is.',
  leftToUser:
    'Raise a runtime that is reported as too old. If Serverless 4 has your own `banner` or `configFile`, add the reported banner there.',
  commandLines: (tools) =>
    tools.filesNamed(/^cdk(tf)?\.json$/).flatMap((file) => {
      const line = tools.settingsOf(file)?.get('app')?.snippet;
      return line ? { line, scope: 'app', folder: folderOf(file), shell: 'portable' } : [];
    }),
  afterTransform: {
    'package-json'(context) {
      for (const file of context.tools.filesNamed(/^serverless\.(ya?ml|json)$/)) addBanner(file, context);
    },
  },
  beforeSurvey(context) {
    const { tools } = context;
    for (const file of tools.filesNamed(/^serverless\.(ya?ml|json|[jt]s)$/))
      if (tools.settingsOf(file)?.get('service')) readServerless(file, context);
    for (const file of tools.filesNamed(/^(template|sam)([.-][\w-]+)?\.(ya?ml|json)$/)) readSamTemplate(file, context);
    for (const pkg of new Set(tools.filesNamed(/^cdk\.json$/).map((file) => tools.packages.of(file))))
      for (const file of sourcesHolding(tools, pkg, 'aws-lambda'))
        if (context.project.isSource(file)) readCdkStack(file, pkg, context);
  },
};
