import { inFolder, isTypeScript } from '../../../support/paths.js';
import { nodeOptionsOf, parseArguments, valuesOf } from '../../commands/arguments.js';
import { NODE_VALUED, valued } from '../../commands/programs.js';
import type { Integration, ReadContext } from '../../types.js';
import { forbidForHook } from '../../typescript-runtime/other-hooks.js';

const HOOKS =
  /^(@babel\/register|babel-(core\/)?register|coffee-?script\/register|esm|reify|(@swc-node|sucrase|esbuild)[/-]register.*)$/;

const FOR_TYPESCRIPT = /^(@swc-node|sucrase|esbuild)[/-]register/;

function read(context: ReadContext): void {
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
    'What a file requires after `@babel/register` or the like stays CommonJS, since the hook does not see imports. A package whose TypeScript runs through the hook of swc, esbuild or Sucrase is left as it is.',
  libraries: [[HOOKS, { compiles: true }]],
  beforeSurvey: read,
};
