// The `config` package requires files such as `config/default.js` by their names.
import { AS_COMMONJS, REQUIRE_HOOK } from '../../../model/claims.js';
import { REQUIRED } from '../../commands/programs.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const nodeConfig: Integration = {
  name: 'node-config',
  source: 'https://github.com/node-config/node-config/wiki/Configuration-Files',
  summary:
    'node-config requires the scripts in `config`, so those keep their names, and `require` gets the same values from them. Those in TypeScript stay CommonJS.',
  beforeSurvey(context) {
    for (const pkg of packagesWith(context.tools, 'config')) {
      claimByPlace(context, 'node-config', pkg, /^config\/[\w-]+\.js$/, REQUIRED, true);
      // node-config compiles these with ts-node's require hook, which does not see ES modules.
      claimByPlace(context, 'node-config', pkg, /^config\/[\w-]+\.ts$/, { ...AS_COMMONJS, loader: REQUIRE_HOOK }, true);
    }
  },
};
