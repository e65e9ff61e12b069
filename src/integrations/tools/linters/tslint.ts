import { isUnder } from '../../../support/paths.js';
import { pathOnlyCommand } from '../../commands/programs.js';
import { isReordered, reportFix } from '../../linters.js';
import { isNewModule } from '../../members.js';
import type { FilesContext, Integration } from '../../types.js';

const LOCATION = /^const __(dir|file)name =/gm;

/** Its presets have both rules. */
const hasRule = (settings: string, name: string): boolean =>
  !new RegExp(`"${name}": *\\[? *false`).test(settings) &&
  (settings.includes(`"${name}"`) || /tslint:(recommended|latest|all)/.test(settings));

function finish(context: FilesContext): void {
  const { tools, plan, draft, style } = context;
  for (const folder of new Set(tools.commandsOf('tslint').map(({ pkg }) => pkg.folder))) {
    const file = tools.filesNamed(/^tslint\.json$/).find((it) => isUnder(folder, it));
    const settings = file === undefined ? '' : tools.files.textOf(file);
    const modules = [...plan.modules.values()].filter(
      (it) => it.typed && isUnder(folder, it.path) && isNewModule(plan, it),
    );
    const excuse = `// tslint:disable-next-line:variable-name${style.eol}$&`;
    for (const { path } of hasRule(settings, 'variable-name') ? modules : [])
      if (!tools.files.textOf(path).match(LOCATION)) draft.write(path, draft.textOf(path).replace(LOCATION, excuse));
    const sorted = hasRule(settings, 'ordered-imports') ? modules : [];
    const reordered = sorted.filter((it) => isReordered(it, draft.textOf(it.path)));
    reportFix(context, 'TSLint', 'the order of imports', 'npx tslint --fix', reordered, '**/*.ts');
  }
}

export const tslint: Integration = {
  name: 'TSLint',
  source: 'https://palantir.github.io/tslint/rules/',
  summary:
    'A new `__dirname` is excused from its rule for names. Where it wants the imports in another order, the report gives its command.',
  programs: [pathOnlyCommand('tslint')],
  afterAllEdits: finish,
};
