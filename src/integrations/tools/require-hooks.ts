import type { Integration } from '../types.js';

const HOOKS =
  /^(@babel\/register|babel-(core\/)?register|coffee-?script\/register|esm|reify|(@swc-node|sucrase|esbuild)[/-]register.*)$/;

export const requireHooks: Integration = {
  name: 'Compilers that hook `require`',
  source: 'https://babeljs.io/docs/babel-register',
  summary:
    'What a file requires after `@babel/register` or the like stays CommonJS, since the hook does not see imports.',
  libraries: [[HOOKS, { compiles: true }]],
};
