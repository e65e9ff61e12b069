// Probot: `probot run ./index.js` loads the app and calls the function that it exports.
import type { Loads } from '../../../model/claims.js';
import { nodeTarget } from '../../../project/node-version.js';
import { named } from '../../commands/arguments.js';
import type { Command, Integration, ReadContext } from '../../types.js';

function readCommand({ args, by, bases, pkg }: Command, { tools, refer }: ReadContext): void {
  const is = (range: string): boolean => tools.installed.satisfies('probot', range, pkg);
  const { requireEsm } = nodeTarget(tools.options.node, pkg.manifest.engines?.node);
  // Version 12 requires the app but takes its `default`, which is as good as an import where Node can require ESM.
  const how = is('>=13') || (is('>=12') && requireEsm) ? 'import' : 'require';
  const usage: Loads = { kind: 'loads', role: 'entry', how, takes: 'value' };
  for (const { value, text } of args.slice(1))
    if (/^\.|\.[cm]?js$/.test(text)) refer(named(value), { by, bases, usage });
}

export const probot: Integration = {
  name: 'Probot',
  source: 'https://probot.github.io/docs/development/#running-the-app-locally',
  versions: 'before 12, 12, and from 13',
  summary:
    'The function of the app in `probot run ./index.js` becomes its default export. The package is treated as an application, not a library.',
  programs: [{ names: ['probot'], read: readCommand }],
};
