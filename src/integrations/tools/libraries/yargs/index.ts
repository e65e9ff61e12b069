// yargs works differently when it is imported: it gives a factory in place of a parser, and has no `commandDir`.
import { AS_COMMONJS } from '../../../../model/claims.js';
import { withPrefix } from '../../../../support/collections.js';
import { folderOf, packageNameOf } from '../../../../support/paths.js';
import { REQUIRED } from '../../../commands/programs.js';
import { placed } from '../../../declared.js';
import type { Integration } from '../../../types.js';
import { offerVersions } from './version.js';

export const yargs: Integration = {
  name: 'yargs',
  source: 'https://github.com/yargs/yargs/blob/v17.7.2/docs/advanced.md',
  summary:
    "`require('yargs')` gives a ready parser but `import` gives a factory, so the call `yargs(process.argv.slice(2))` is added. A command gets an explicit `.version(…)`, since yargs could no longer find its package.json. A file that uses `commandDir` stays CommonJS.",
  libraries: [[/^yargs$/, { instance: { arguments: 'process.argv.slice(2)', lacks: /\.(commandDir|pkgConf)\(/ } }]],
  afterFirstPlan: offerVersions,
  duringSurvey({ modules, tools, project, claim }) {
    const users = [...modules.values()].filter(
      ({ edges, origin }) =>
        origin !== 'native' && edges.some(({ load }) => packageNameOf(load.specifier ?? '') === 'yargs'),
    );
    // `yargs.commandDir('commands')` requires each file of a folder, which it finds from its caller's path.
    for (const { path } of users.filter((it) => project.files.textOf(it.path).includes('.commandDir('))) {
      const by = { tool: 'yargs', file: path };
      claim(by, [path], { ...AS_COMMONJS, because: { code: 'reads-caller', details: ['yargs'] } });
      for (const {
        args: [folder],
      } of tools.callsIn(path, /commandDir$/)) {
        const files = withPrefix(project.sources, `${placed(tools, folderOf(path), folder?.text ?? '')}/`);
        claim(by, files, REQUIRED);
        claim(by, files, { kind: 'names', needs: 'forwarder' });
      }
    }
  },
};
