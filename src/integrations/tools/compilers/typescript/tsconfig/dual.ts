// A dual build compiles the same sources twice, as CommonJS and as ES modules. Each of the two is called a half here.
import { emitsJavaScript } from '../../../../../project/tsconfig/defaults.js';
import type { TsConfig, TscCall } from '../../../../../model/tsconfig.js';
import { isInModulePackage, manifestsAbove, readManifest } from '../../../../../project/tsconfig/manifest.js';
import { tscCallsIn } from '../../../../../project/tsconfig/scripts.js';
import { folderOf, inFolder, isUnder, relativePath } from '../../../../../support/paths.js';
import { type ConfigEditor, wanting } from './editor.js';
import { setModules } from './modules.js';
import { interopInForce } from './pins.js';
import { commandOf } from './scripts.js';
import { SyntaxUsed } from '../../../../syntax-used.js';

/**
 * Under `"type": "module"`, the CommonJS half must still be emitted as CommonJS. For Node to read it as such, its
 * folder gets a marker: a package.json with `"type": "commonjs"`.
 */
export function keepDualBuilds(editor: ConfigEditor): void {
  const moving = editor.context.tsconfigs.all.filter((config) => config.dual && movesToModules(editor, config));
  const halves = moving.filter((config) => isInModulePackage(editor.source, config.path));
  allowDefaultImports(editor, moving);
  // In a package that does not get `"type": "module"`, it is the ES half that needs the marker.
  for (const config of moving)
    if (config.format === 'esm' && !halves.includes(config)) addMarkerStep(editor, config, 'module');
  const commonjs = halves.filter((config) => config.format === 'commonjs');
  // Under `module: node16` or later, the package's `type` decided the format. Such a half now has to name CommonJS.
  const byPackageType = commonjs.filter((config) => config.build === 'node' && !config.call);
  if (byPackageType.length > 0) {
    setModules(editor, new Map(byPackageType.map((config) => [config, 'commonjs'])));
    editor.settle(
      'esModuleInterop',
      wanting(byPackageType, (config) => config.esModuleInterop),
      { read: interopInForce },
    );
  }
  const marked = commonjs.filter((config) => addMarkerStep(editor, config, 'commonjs'));
  for (const config of commonjs) {
    if (marked.some((other) => packageOf(editor, other) === packageOf(editor, config))) continue;
    editor.context.report({
      code: 'dual-build-marker',
      ...editor.position(config, 'outDir'),
      details: [outDirOf(config)],
    });
  }
  // The marker would also cover an ES half inside the CommonJS folder, so that gets one of its own.
  for (const config of halves.filter(({ format }) => format === 'esm')) {
    if (marked.some((other) => isUnder(outDirOf(other), outDirOf(config)))) addMarkerStep(editor, config, 'module');
  }
}

const outDirOf = (config: TsConfig): string => config.options.outDir ?? '';
const packageOf = (editor: ConfigEditor, config: TsConfig): string | undefined =>
  manifestsAbove(editor.source, config.path)[0];

/**
 * An `import * as round` that is called has become `import round`. Compiled to CommonJS, that needs `esModuleInterop`.
 */
function allowDefaultImports(editor: ConfigEditor, halves: TsConfig[]): void {
  const count = (path: string, text = ''): number =>
    new SyntaxUsed(path, text).imports.filter(
      ({ importKind, specifiers }) => importKind !== 'type' && specifiers[0]?.type === 'ImportDefaultSpecifier',
    ).length;
  const gainsOne = (config: TsConfig): boolean =>
    !config.call &&
    !config.esModuleInterop &&
    config
      .sources()
      .some((path) => count(path, editor.source.read(path)) > count(path, editor.context.files.read(path)));
  editor.settle(
    'esModuleInterop',
    wanting(halves.filter(gainsOne), () => true),
    { read: interopInForce, after: ['moduleResolution', 'module'] },
  );
}

function movesToModules(editor: ConfigEditor, config: TsConfig): boolean {
  const { files, tsconfigs, options, becomesEsm } = editor.context;
  if (isInModulePackage(files, config.path) || options.ext === 'mjs') return false;
  const isSibling = (other: TsConfig): boolean => other.dual && packageOf(editor, other) === packageOf(editor, config);
  return isInModulePackage(editor.source, config.path) || tsconfigs.all.filter(isSibling).some(becomesEsm);
}

/** Makes every script that builds this half write its marker package.json. False if there is no such script. */
function addMarkerStep(editor: ConfigEditor, config: TsConfig, type: string): boolean {
  const results = manifestsAbove(editor.source, config.path).map((manifest) => {
    const marker = relativePath(folderOf(manifest), inFolder(outDirOf(config), 'package.json'));
    const scripts = Object.values(readManifest(editor.source, manifest).scripts ?? {});
    if (scripts.some((command) => String(command).includes(marker))) return true;
    const calls = tscCallsIn(editor.source, manifest).filter((call) => builds(editor, call, config));
    // Node rather than echo, whose quoting differs between shells.
    const step = `node -e "fs.writeFileSync('${marker}', JSON.stringify({ type: '${type}' }))"`;
    for (const call of calls.slice().reverse()) addStep(editor, call, step);
    return calls.length > 0;
  });
  return results.includes(true);
}

/** Whether a call of tsc writes this half, and then ends. */
function builds(editor: ConfigEditor, call: TscCall, config: TsConfig): boolean {
  if (/\s(-w|--watch|--clean|--dry)\b/.test(commandOf(editor, call).slice(call.start, call.end))) return false;
  const reached = new Set(call.projects);
  for (const path of call.buildsReferences ? reached : []) {
    for (const reference of editor.projects.find((project) => project.path === path)?.references ?? [])
      reached.add(reference);
  }
  const options = { ...editor.options(config), ...call.overrides };
  return reached.has(config.path) && emitsJavaScript(options) && options.outDir === config.options.outDir;
}

function addStep(editor: ConfigEditor, call: TscCall, step: string): void {
  const command = commandOf(editor, call);
  // In `concurrently "tsc -p a" "tsc -p b"` the step's quotes would end the argument, so it goes at the very end.
  const isQuoted = /["']/.test(command.slice(0, call.start).replace(/"[^"]*"|'[^']*'/g, ''));
  const at = !isQuoted && /^\s*(&&|;|&\s|$)/.test(command.slice(call.end)) ? call.end : command.length;
  editor.set(call.manifest, ['scripts', call.script], `${command.slice(0, at)} && ${step}${command.slice(at)}`);
}
