import type { Loads } from '../../../model/claims.js';
import { nodeTarget } from '../../../project/node-version.js';
import { named } from '../../commands/arguments.js';
import type { Command, Integration, ReadContext } from '../../types.js';

function read({ args, by, bases, pkg }: Command, { tools, refer }: ReadContext): void {
  const is = (range: string): boolean => tools.installed.satisfies('probot', range, pkg);
  const { requireEsm } = nodeTarget(tools.options.node, pkg.manifest.engines?.node);
  // Version 12 requires the app, and takes its default export as a compiler would.
  const how = is('>=13') || (is('>=12') && requireEsm) ? 'import' : 'require';
  const usage: Loads = { kind: 'loads', role: 'entry', how, takes: 'value' };
  for (const { value, text } of args.slice(1))
    if (/^\.|\.[cm]?js$/.test(text)) refer(named(value), { by, bases, usage });
}

export const probot: Integration = {
  name: 'Probot',
  source: 'https://probot.github.io/docs/development/#running-the-app-locally',
  summary: 'The app that its command runs makes the package an application, and becomes a default export.',
  programs: [{ names: ['probot'], read }],
};
