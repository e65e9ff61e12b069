// MikroORM's command loads TypeScript through a require hook, which does not see ES modules.
import type { Integration } from '../../types.js';
import { startWithLoader } from '../../typescript-runtime/commands.js';

export const mikroOrm: Integration = {
  name: 'MikroORM',
  source: 'https://mikro-orm.io/docs/quick-start#setting-up-the-commandline-tool',
  summary:
    'Scripts that run `mikro-orm` on TypeScript get a loader for ES modules. Those that run the built files are left alone.',
  programs: [
    {
      names: ['mikro-orm'],
      runsSources: true,
      edit(command, context) {
        const { by, pkg, args } = command;
        // A command outside package.json, in a script such as `migrate:prod`, or with `--config dist/orm.js`, is taken
        // to run in production. There may be no ts-node there, and MikroORM then falls back to the built files.
        const runsBuiltFiles =
          by.file !== pkg.path || /prod/.test(by.scope ?? '') || args.some(({ text }) => text.endsWith('.js'));
        const hasHook = ['ts-node', 'tsx'].some((name) => context.tools.installed.isDeclared(name, pkg));
        if (hasHook && !runsBuiltFiles) startWithLoader(command, context, '@mikro-orm/cli', 'cli.js');
      },
    },
  ],
};
