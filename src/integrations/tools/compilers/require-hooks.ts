// Compilers other than ts-node that work by hooking `require`, and so never see an ES module.
import { inFolder, isTypeScript } from '../../../support/paths.js';
import { nodeOptionsOf, parseArguments, valuesOf } from '../../commands/arguments.js';
import { NODE_VALUED, valued } from '../../commands/programs.js';
import type { Integration, ReadContext } from '../../types.js';
import { forbidForHook } from '../../typescript-runtime/other-hooks.js';

const HOOKS =
  /^(@babel\/register|babel-(core\/)?register|coffee-?script\/register|esm|reify|(@swc-node|sucrase|esbuild)[/-]register.*)$/;

const FOR_TYPESCRIPT = /^(@swc-node|sucrase|esbuild)[/-]register/;

/** Leaves a package as it is if it starts TypeScript as in `node -r esbuild-register src/main.ts`. */
function forbidHookedTypeScript(context: ReadContext): void {
  const { tools, project } = context;
  for (const command of tools.commandsOf('node', 'nodemon', 'node-dev')) {
    const args = parseArguments([...nodeOptionsOf(command), ...command.args], { valued: valued(NODE_VALUED) });
    const hook = valuesOf(args, /^(-r|--require)$/).find(({ text }) => FOR_TYPESCRIPT.test(text));
    const script =
      hook && args.operands[0] && project.resolver.sourceAt(inFolder(command.bases[0], args.operands[0].text));
    if (hook && script && isTypeScript(script)) forbidForHook(hook.text, command.by, command.pkg, context);
  }
}

export const requireHooks: Integration = {
  name: 'Compilers that hook `require`',
  source: 'https://babeljs.io/docs/babel-register',
  summary:
    'Files that are required after `@babel/register`, `coffeescript/register` or the like stay CommonJS, because such a hook does not see imports. A package that runs its TypeScript through the require hook of swc, esbuild or Sucrase is left as it is.',
  leftToUser:
    'For a package that was left, switch to a runner that compiles ES modules, such as tsx, and migrate again.',
  libraries: [[HOOKS, { compiles: true }]],
  beforeSurvey: forbidHookedTypeScript,
};
