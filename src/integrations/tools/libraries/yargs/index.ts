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
    '`require` gives a ready parser and `import` its factory, which is then called. A command is told its `--version`. A file that uses `commandDir` stays CommonJS.',
  libraries: [[/^yargs$/, { instance: { arguments: 'process.argv.slice(2)', lacks: /\.(commandDir|pkgConf)\(/ } }]],
  afterFirstPlan: offerVersions,
  duringSurvey({ modules, tools, project, claim }) {
    const users = [...modules.values()].filter(
      ({ edges, origin }) =>
        origin !== 'native' && edges.some(({ load }) => packageNameOf(load.specifier ?? '') === 'yargs'),
    );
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
