// Egg requires an application's files by their folder, with no `require` in the project's own code.
import { withPrefix } from '../../../support/collections.js';
import { inFolder, isUnder } from '../../../support/paths.js';
import { REQUIRED } from '../../commands/programs.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const egg: Integration = {
  name: 'Egg',
  source: 'https://www.eggjs.org/basics/structure',
  summary:
    'Egg requires every file in `app` and `config`, so those keep their names, and `require` gets the same values from them. `app/public` is left as it is, and so is a whole application in TypeScript.',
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
      // egg-bin runs TypeScript through ts-node's require hook, which does not see ES modules.
      if (
        context.project.sources.some((path) => isUnder(inFolder(pkg.folder, 'app'), path) && /(?<!\.d)\.ts$/.test(path))
      )
        context.describePackage(by, pkg.folder, { forbids: { code: 'needs-require-hook', details: ['egg-bin'] } });
    }
  },
};
