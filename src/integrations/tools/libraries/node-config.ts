import { AS_COMMONJS, REQUIRE_HOOK } from '../../../model/claims.js';
import { REQUIRED } from '../../commands/programs.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const nodeConfig: Integration = {
  name: 'node-config',
  source: 'https://github.com/node-config/node-config/wiki/Configuration-Files',
  summary:
    'It requires the scripts in `config`, so those keep their names and their values. Those in TypeScript stay CommonJS.',
  beforeSurvey(context) {
    for (const pkg of packagesWith(context.tools, 'config')) {
      claimByPlace(context, 'node-config', pkg, /^config\/[\w-]+\.js$/, REQUIRED, true);
      // It compiles these with ts-node's hook.
      claimByPlace(context, 'node-config', pkg, /^config\/[\w-]+\.ts$/, { ...AS_COMMONJS, loader: REQUIRE_HOOK }, true);
    }
  },
};
