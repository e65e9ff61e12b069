// Grunt requires its Gruntfile, and every script in a folder such as that of `grunt.loadTasks('tasks')`.
import type { ToolRef } from '../../../model/claims.js';
import { matching } from '../../../project/globs.js';
import { stringsIn } from '../../../support/json-values.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { REQUIRED } from '../../commands/programs.js';
import { placed } from '../../declared.js';
import type { Integration } from '../../types.js';

export const grunt: Integration = {
  name: 'Grunt',
  source: 'https://gruntjs.com/api/grunt.task#grunt.task.loadtasks',
  summary:
    'The Gruntfile, and the folders of tasks and settings that Grunt loads, keep their names, and `require` gets the same values from them.',
  configs: [{ name: /^[Gg]runtfile\.js$/, package: 'grunt' }],
  beforeSurvey({ project, tools, claim }) {
    const claimFolder = (by: ToolRef, folder: string): void => {
      const files = matching(project.sources, inFolder(folder, '*.js'));
      claim(by, files, REQUIRED);
      claim(by, files, { kind: 'names', needs: 'forwarder', listedIn: folder, skipsOthers: true });
    };
    for (const file of tools.filesNamed(/^[Gg]runtfile\.c?js$/)) {
      const [by, base] = [{ tool: 'Grunt', file }, folderOf(file)];
      for (const {
        args: [folder],
      } of tools.callsIn(file, /\.loadTasks$/))
        if (folder?.text) claimFolder(by, placed(tools, base, folder.text));
      // load-grunt-config requires one file of settings for each task, such as `grunt/copy.js`.
      if (tools.installed.isDeclared('load-grunt-config', tools.packages.of(file)))
        claimFolder(by, inFolder(base, 'grunt'));
    }
    // If the package is a Grunt plugin, its users' `grunt.loadNpmTasks(name)` requires the scripts in `tasks`.
    for (const { manifest, path, folder } of tools.packages.all)
      if (stringsIn(manifest.keywords).some(([, word]) => word === 'gruntplugin'))
        claimFolder({ tool: 'Grunt', file: path }, inFolder(folder, 'tasks'));
  },
};
