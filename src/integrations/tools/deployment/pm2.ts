// PM2: finds the scripts that its commands and its ecosystem files start.
import { posix } from 'node:path';
import type { Setting } from '../../../formats/settings/setting.js';
import type { Word } from '../../../formats/shell.js';
import type { Usage } from '../../../model/claims.js';
import type { Package } from '../../../model/package.js';
import { isRenamed } from '../../../model/plan.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { named, parseArguments } from '../../commands/arguments.js';
import { insertAfter } from '../../commands/edits.js';
import { valued } from '../../commands/programs.js';
import { placed } from '../../declared.js';
import { valuesUnder } from '../../pins.js';
import type { Command, FileFinder, Integration, Toolbox } from '../../types.js';

const DEFAULT_ECOSYSTEM = 'ecosystem.config.js';
const ECOSYSTEM = /^(ecosystem|pm2|process(es)?)([.-][\w-]+)*\.(c?js|json|ya?ml)$/;
const OPTIONS = valued(
  '-[in]',
  '--(env|name|instances|only|interpreter|node-args|log|max-memory-restart|cron|ignore-watch)',
);

/** Each ecosystem file, with its `apps`. */
const ecosystemsOf = (tools: FileFinder): [string, Setting[]][] =>
  tools.filesNamed(ECOSYSTEM).flatMap((file) => {
    // A script such as `process.js` may be application code. PM2 takes only `*.config.js` or `.cjs` for settings.
    const isForPm2 = !/\.c?js$/.test(file) || file.includes('.config.');
    const settings = isForPm2 ? tools.settingsOf(file) : undefined;
    return settings ? [[file, (settings.get('apps') ?? settings).items]] : [];
  });

/**
 * PM2 loads the script from a wrapper of its own, with `import` from version 4.5. `process.argv[1]` is then the
 * wrapper, so a converted `require.main === module` has to look at `pm_exec_path`.
 */
function usageIn({ installed }: Toolbox, pkg: Package): Usage {
  return installed.satisfies('pm2', '>=4.5', pkg)
    ? { kind: 'starts', entryVariable: 'pm_exec_path' }
    : { kind: 'loads', role: 'entry', how: 'commonjs', takes: 'nothing' };
}

const operandsOf = ({ args }: Command): Word[] =>
  parseArguments(args, { valued: OPTIONS }).operands.filter(
    ({ text }) => !/^(start(Or\w+)?|re(start|load)|deploy)$/.test(text),
  );

export const pm2: Integration = {
  name: 'PM2',
  source: 'https://pm2.keymetrics.io/docs/usage/application-declaration/',
  versions: 'before and from 4.5',
  summary:
    'The scripts that PM2 starts become ES modules from 4.5, and their `require.main === module` checks still hold under it. The ecosystem file stays CommonJS, as `.cjs`, and `pm2 start` is given that name.',
  configs: [{ name: /^(ecosystem|pm2|process)([.-][\w-]+)*\.config\.js$/, package: 'pm2', findsCjs: true }],
  commandLines: (tools) =>
    ecosystemsOf(tools).flatMap(([file]) =>
      valuesUnder(tools.settingsOf(file), /^(pre|post)-(deploy|setup)/).flatMap(({ snippet }) =>
        snippet ? { line: snippet, shell: 'posix' } : [],
      ),
    ),
  programs: [
    {
      names: ['pm2', 'pm2-runtime', 'pm2-dev', 'pm2-docker'],
      read(command, { refer, tools }) {
        const { by, bases, pkg } = command;
        for (const { value, text } of operandsOf(command).filter((it) => /[./]/.test(it.text)))
          refer(named(value), { by, bases, usage: text.includes('.config.') ? undefined : usageIn(tools, pkg) });
      },
      edit(command, { plan, edit }) {
        // `pm2 start` and `pm2 deploy production` look only for `ecosystem.config.js`, so they are given its new name.
        const [verb] = command.args;
        const ecosystem = plan.modules.get(inFolder(command.bases[0], DEFAULT_ECOSYSTEM));
        const isBare = !operandsOf(command).some(({ text }) => verb?.text !== 'deploy' || text.includes('.'));
        if (verb && /^(start|deploy)$/.test(verb.text) && isBare && isRenamed(ecosystem))
          edit(insertAfter(verb, posix.basename(ecosystem.newPath)));
      },
    },
  ],
  beforeSurvey({ tools, refer }) {
    for (const [file, apps] of ecosystemsOf(tools))
      for (const app of apps) {
        const bases = [placed(tools, folderOf(file), app.get('cwd')?.text ?? ''), folderOf(file)];
        for (const it of app.get('script')?.items ?? [])
          refer(it, { by: { tool: 'PM2', file }, bases, usage: usageIn(tools, tools.packages.of(file)) });
      }
  },
};
