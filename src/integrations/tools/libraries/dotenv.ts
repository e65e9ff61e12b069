// dotenv fills `process.env`, which has to happen before the modules that read it are imported.
import type { Integration } from '../../types.js';

export const dotenv: Integration = {
  name: 'dotenv',
  source: 'https://github.com/motdotla/dotenv#how-do-i-use-dotenv-with-import',
  summary:
    "`require('dotenv').config()` becomes `import 'dotenv/config'`, which runs before later imports. The same goes for dotenv-flow.",
  libraries: [
    [/dotenv/, { fillsEnv: true }],
    [/^dotenv$/, { readsNothingAtLoad: true, setup: { method: 'config', specifier: 'dotenv/config' } }],
    [/^dotenv-flow$/, { setup: { method: 'config', specifier: 'dotenv-flow/config' } }],
  ],
};
