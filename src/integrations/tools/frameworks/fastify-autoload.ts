// Fastify: finds the plugins that `fastify start app.js` and @fastify/autoload load.
import type { Loads } from '../../../model/claims.js';
import { folderOf, isUnder } from '../../../support/paths.js';
import { named } from '../../commands/arguments.js';
import { placed } from '../../declared.js';
import type { Integration } from '../../types.js';

const AUTOLOAD = /^@?fastify[/-]autoload$/;

export const fastifyAutoload: Integration = {
  name: 'Fastify',
  source: 'https://github.com/fastify/fastify-autoload#readme',
  summary:
    'Plugins that the `fastify` command or the autoload plugin loads become ES modules. Each keeps what Fastify takes from it: the default export, and the options beside it.',
  libraries: [
    [AUTOLOAD, { importsByType: { name: "Fastify's autoload", use: /\bdir\b/, finds: /(^|\/)(plugins|routes)\// } }],
  ],
  programs: [
    {
      names: ['fastify'],
      read({ args, by, bases }, { refer }) {
        const usage: Loads = { kind: 'loads', role: 'entry', how: 'import', takes: 'value' };
        for (const { value } of args) if (/\.[cm]?[jt]s$/.test(value.text)) refer(named(value), { by, bases, usage });
      },
    },
  ],
  duringSurvey({ modules, tools, claim }) {
    for (const { path, edges, output } of modules.values()) {
      if (!edges.some(({ load }) => AUTOLOAD.test(load.specifier ?? ''))) continue;
      // `app.register(autoload, { dir: path.join(__dirname, 'routes') })` loads every file under `dir`.
      for (const { args } of tools.callsIn(path, /\.register$/)) {
        const dir = args[1]?.get('dir')?.text;
        const folder = dir === undefined ? undefined : placed(tools, folderOf(output ?? path), dir);
        const files = folder ? [...modules.keys()].filter((it) => isUnder(folder, it)) : [];
        const by = { tool: 'Fastify', file: path };
        claim(by, files, { kind: 'loads', role: 'plugin', how: 'import', takes: 'value' });
        claim(by, files, { kind: 'names', needs: 'edit' });
      }
    }
  },
};
