import { REQUIRE_HOOK } from '../../../model/claims.js';
import { sourcesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const gulp: Integration = {
  name: 'Gulp',
  source: 'https://gulpjs.com/docs/en/getting-started/javascript-and-gulpfiles',
  summary: 'Each task of its gulpfile becomes an export, and `default` the default export.',
  configs: [{ name: /^[Gg]ulpfile\.js$/, package: 'gulp', imports: '>=4', findsCjs: '>=5', takes: 'members' }],
  beforeSurvey({ project, tools, claim }) {
    // These go through a compiler that hooks `require`.
    for (const file of tools.filesNamed(/^[Gg]ulpfile\.(ts|(babel|esm)\.js)$/)) {
      const loader = file.endsWith('.ts') ? REQUIRE_HOOK : undefined;
      claim({ tool: 'Gulp', file }, [file], { kind: 'loads', role: 'config', how: 'commonjs', takes: 'value', loader });
      claim({ tool: 'Gulp', file }, [file], { kind: 'names', needs: 'file' });
    }
    for (const file of sourcesWith(project, 'gulp', /(^|\/)gulpfile\.js\/index\.js$/))
      claim({ tool: 'Gulp', file }, [file], { kind: 'loads', role: 'config', how: 'require', takes: 'value' });
  },
};
