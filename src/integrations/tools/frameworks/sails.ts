// Sails requires an application's files by their folder, with no `require` in the project's own code.
import type { Package } from '../../../model/package.js';
import { gainsType } from '../../../model/plan.js';
import type { Layout } from '../../../project/index.js';
import { withPrefix } from '../../../support/collections.js';
import { inFolder } from '../../../support/paths.js';
import { REQUIRED } from '../../commands/programs.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

/** Git ignores this file, but Sails loads it with the rest of `config`, so it must have the same format. */
const LOCAL = 'config/local.js';
const LOADED_BY_PLACE = /^(api|config|scripts|tasks\/(config|register))\/.*\.js$/;

const appsOf = (layout: Layout): Package[] =>
  packagesWith(layout, 'sails').filter(({ folder }) => layout.files.isFolder(inFolder(folder, 'config')));

export const sails: Integration = {
  name: 'Sails',
  source: 'https://sailsjs.com/documentation/anatomy',
  summary:
    'Sails requires every file in `api`, `config`, `scripts` and `tasks`, so those keep their names, and `require` gets the same values from them. `config/local.js` is converted with them, although git ignores it. `assets` is left as it is.',
  leftToUser: 'Convert the copies of `config/local.js` in other checkouts and on servers.',
  whileListingFiles: (layout) => appsOf(layout).map(({ folder }) => inFolder(folder, LOCAL)),
  beforeSurvey(context) {
    for (const pkg of appsOf(context.tools)) {
      claimByPlace(context, 'Sails', pkg, LOADED_BY_PLACE, REQUIRED);
      const assets = withPrefix(context.project.sources, `${inFolder(pkg.folder, 'assets')}/`);
      context.claim({ tool: 'Sails', file: pkg.path }, assets, { kind: 'data' });
    }
  },
  afterAllEdits({ tools, plan, report }) {
    for (const pkg of appsOf(tools).filter(
      (it) => gainsType(plan, it) && !plan.commonJsFolders.has(inFolder(it.folder, 'config')),
    )) {
      const file = inFolder(pkg.folder, '.gitignore');
      const at = tools.files.read(file)?.search(/^\/?config\/local\.js/m) ?? -1;
      if (at !== -1) report({ code: 'ignored-file-converted', file, at, details: ['Sails', LOCAL] });
    }
  },
};
