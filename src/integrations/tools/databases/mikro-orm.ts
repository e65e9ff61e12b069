import type { Integration } from '../../types.js';
import { startWithLoader } from '../../typescript-runtime/commands.js';

export const mikroOrm: Integration = {
  name: 'MikroORM',
  source: 'https://mikro-orm.io/docs/quick-start#setting-up-the-commandline-tool',
  summary: 'Its command gets a loader for TypeScript, unless it runs the built output.',
  programs: [
    {
      names: ['mikro-orm'],
      runsSources: true,
      edit(command, context) {
        const { by, pkg, args } = command;
        // In production there may be no ts-node, and it then falls back to the built files.
        const isForOutput =
          by.file !== pkg.path || /prod/.test(by.scope ?? '') || args.some(({ text }) => text.endsWith('.js'));
        const hasHook = ['ts-node', 'tsx'].some((name) => context.tools.installed.isDeclared(name, pkg));
        if (hasHook && !isForOutput) startWithLoader(command, context, '@mikro-orm/cli', 'cli.js');
      },
    },
  ],
};
