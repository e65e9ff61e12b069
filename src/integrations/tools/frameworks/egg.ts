import { withPrefix } from '../../../support/collections.js';
import { inFolder, isUnder } from '../../../support/paths.js';
import { REQUIRED } from '../../commands/programs.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const egg: Integration = {
  name: 'Egg',
  source: 'https://www.eggjs.org/basics/structure',
  summary:
    'It requires all of `app` and `config`, so those keep their names and their values. `app/public` is served as it is.',
  beforeSurvey(context) {
    for (const pkg of packagesWith(context.tools, 'egg')) {
      claimByPlace(context, 'Egg', pkg, /^((app\/(?!public\/|view\/)|config\/).*|app|agent)(?<!\.d)\.[jt]s$/, REQUIRED);
      claimByPlace(context, 'Egg', pkg, /^test\/(.*\.test|\.setup)\.[jt]s$/, {
        ...REQUIRED,
        role: 'test',
        takes: 'nothing',
      });
      const by = { tool: 'Egg', file: pkg.path };
      context.claim(by, withPrefix(context.project.sources, `${inFolder(pkg.folder, 'app/public')}/`), {
        kind: 'data',
      });
      // Its TypeScript runs through ts-node's require hook.
      if (
        context.project.sources.some((path) => isUnder(inFolder(pkg.folder, 'app'), path) && /(?<!\.d)\.ts$/.test(path))
      )
        context.describePackage(by, pkg.folder, { forbids: { code: 'needs-require-hook', details: ['egg-bin'] } });
    }
  },
};
