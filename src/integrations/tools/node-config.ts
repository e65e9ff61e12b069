import { REQUIRED } from '../commands/readers.js';
import { claimByPlace, packagesWith } from '../declared.js';
import type { Integration } from '../types.js';

export const nodeConfig: Integration = {
  name: 'node-config',
  source: 'https://github.com/node-config/node-config/wiki/Configuration-Files',
  summary: 'It requires the scripts in `config`, so those keep their names and their values.',
  read(context) {
    for (const pkg of packagesWith(context.tools, 'config'))
      claimByPlace(context, 'node-config', pkg, /^config\/[\w-]+\.js$/, REQUIRED);
  },
};
