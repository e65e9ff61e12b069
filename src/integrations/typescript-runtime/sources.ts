// Edits the paths of TypeScript files that ts-node starts, and its flags in the code. Its require hook found a file as
// `require` does, but its loader needs the full name, as `import` does.
import { posix } from 'node:path';
import { editIn, editTo, type Snippet } from '../../formats/snippet.js';
import type { Module } from '../../model/plan.js';
import { inFolder, isRelative, relativePath } from '../../support/paths.js';
import { type Arguments, valuesOf } from '../commands/arguments.js';
import { becomesNative } from '../members.js';
import type { Command, EditContext, TextContext } from '../types.js';
import { flagsOf, HAS_LOADER, runsThroughTsNode, type Runtime, runtimeOf } from './runtime.js';

/** The TypeScript file that a path leads to, if that becomes an ES module. */
export function sourceNamed({ project, plan }: EditContext, folder: string, name: string): Module | undefined {
  const path = inFolder(folder, name);
  const module = plan.modules.get(project.resolver.sourceAt(path) ?? '');
  // `dist/main` resolves to a source too, but the command means the built file.
  return module?.typed && module.path.startsWith(path) && becomesNative(module) ? module : undefined;
}

/**
 * Writes a script such as `src/main` or `src` in full, and turns `-r ./src/setup` into `--import ./src/setup.ts`. tsx
 * needs neither.
 */
export function nameSources({ bases }: Command, args: Arguments, runtime: Runtime, context: TextContext): void {
  if (runtime.usesTsx) return;
  const [base] = bases;
  const writeInFull = (name: Snippet, module: Module | undefined): void => {
    // `followReferences` writes the name of a renamed file, and Node finds the `main` of a package by itself.
    if (!module || module.newPath !== module.path || inFolder(base, name.text) === module.pkg.folder) return;
    const path = relativePath(base, module.path);
    if (inFolder(name.text) !== path) context.edit(editTo(name, name.text.startsWith('./') ? `./${path}` : path));
  };
  const script = args.operands[0]?.value;
  const folder = inFolder(base, valuesOf(args, /^--(dir|cwd)$/)[0]?.text ?? '');
  if (script) writeInFull(script, sourceNamed(context, folder, script.text));
  for (const { name, value, first } of args.options) {
    if (!/^(-r|--require)$/.test(name) || !value || !isRelative(value.text)) continue;
    const module = sourceNamed(context, base, value.text);
    if (module) context.edit(editIn(first.value, { start: 0, end: name.length }, '--import'));
    writeInFull(value, module);
  }
}

/** `execArgv: ['-r', 'ts-node/register']`, for a worker or a fork. */
const HOOK_IN_LIST = /(['"])(?:-r|--require)(?:\1,\s*\1|[= ])ts-node\/register(\/transpile-only)?\1/g;

/** Gives those lists the flags of the new runtime. */
export function replaceHooksInCode(context: TextContext): void {
  const { plan, tools, edit } = context;
  for (const { path, pkg, status } of plan.modules.values()) {
    const text = status === 'open' ? tools.files.textOf(path) : '';
    const runtime = text.includes('ts-node/register') ? runtimeOf(context, pkg) : undefined;
    for (const { 0: hook, 1: quote, 2: transpileOnly, index: start } of runtime ? text.matchAll(HOOK_IN_LIST) : []) {
      const flags = runtime
        ? flagsOf(runtime, transpileOnly !== undefined).map((flag) => `${quote}${flag}${quote}`)
        : [];
      if (!HAS_LOADER.test(text))
        edit({
          file: path,
          start,
          end: start + hook.length,
          text: [...(runtime?.keepsHook ? [hook] : []), ...flags].join(', '),
        });
    }
  }
}

/** `fork(path.join(__dirname, 'worker'))` gets `.js`, which the loader and the build both find. */
export function nameForkedSources(context: TextContext): void {
  const { plan, tools } = context;
  for (const { by, mention, modules, folder } of plan.graph.pathReferences) {
    const { role, path, nameEnd: end } = mention;
    const module = role === 'start' && folder === undefined ? plan.modules.get(modules[0]?.path ?? '') : undefined;
    if (!module?.typed || !becomesNative(module) || module.newPath !== module.path || end === undefined) continue;
    const isStem = posix.basename(path) === posix.parse(module.path).name;
    if (isStem && runsThroughTsNode(tools, module.pkg) && runtimeOf(context, module.pkg)?.usesTsx === false)
      context.edit({ file: by.path, start: end, end, text: '.js' });
  }
}
