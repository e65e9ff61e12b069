// Gulp finds its gulpfile by name, and runs each export as a task.
import { REQUIRE_HOOK } from '../../../model/claims.js';
import { sourcesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const gulp: Integration = {
  name: 'Gulp',
  source: 'https://gulpjs.com/docs/en/getting-started/javascript-and-gulpfiles',
  versions: 'before 4, 4, and from 5',
  summary:
    'Each task of `gulpfile.js` becomes a named export, and the `default` task the default export. A gulpfile that is compiled as it loads, such as `gulpfile.ts`, stays CommonJS.',
  configs: [{ name: /^[Gg]ulpfile\.js$/, package: 'gulp', imports: '>=4', findsCjs: '>=5', takes: 'members' }],
  beforeSurvey({ project, tools, claim }) {
    // Gulp loads `gulpfile.ts`, `gulpfile.babel.js` and `gulpfile.esm.js` through a compiler that hooks `require`.
    for (const file of tools.filesNamed(/^[Gg]ulpfile\.(ts|(babel|esm)\.js)$/)) {
      const loader = file.endsWith('.ts') ? REQUIRE_HOOK : undefined;
      claim({ tool: 'Gulp', file }, [file], { kind: 'loads', role: 'config', how: 'commonjs', takes: 'value', loader });
      claim({ tool: 'Gulp', file }, [file], { kind: 'names', needs: 'file' });
    }
    // A gulpfile that is split up is a folder named `gulpfile.js`, which only `require` can resolve.
    for (const file of sourcesWith(project, 'gulp', /(^|\/)gulpfile\.js\/index\.js$/))
      claim({ tool: 'Gulp', file }, [file], { kind: 'loads', role: 'config', how: 'require', takes: 'value' });
  },
};
