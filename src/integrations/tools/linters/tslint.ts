import { isUnder } from '../../../support/paths.js';
import { insert, applyEdits } from '../../../text/edits.js';
import { pathOnlyCommand } from '../../commands/programs.js';
import { isReordered, reportFix } from '../../linters.js';
import { isNewModule } from '../../members.js';
import { SyntaxUsed, syntaxOf } from '../../syntax-used.js';
import type { FilesContext, Integration } from '../../types.js';

/** The declarations that replace CommonJS's variables. Their leading underscores break the rule `variable-name`. */
const LOCATIONS = ['__dirname', '__filename'];

/**
 * Whether tslint.json has a rule on. Presets such as `tslint:recommended` have both rules that are asked about here.
 */
const hasRule = (settings: string, name: string): boolean =>
  !new RegExp(`"${name}": *\\[? *false`).test(settings) &&
  (settings.includes(`"${name}"`) || /tslint:(recommended|latest|all)/.test(settings));

/** Suppresses `variable-name` above each new `__dirname`, and reports imports that `ordered-imports` may refuse. */
function satisfyRules(context: FilesContext): void {
  const { tools, plan, draft, style } = context;
  for (const folder of new Set(tools.commandsOf('tslint').map(({ pkg }) => pkg.folder))) {
    const file = tools.filesNamed(/^tslint\.json$/).find((it) => isUnder(folder, it));
    const settings = file === undefined ? '' : tools.files.textOf(file);
    const modules = [...plan.modules.values()].filter(
      (it) => it.typed && isUnder(folder, it.path) && isNewModule(plan, it),
    );
    const comment = `// tslint:disable-next-line:variable-name${style.eol}`;
    for (const module of hasRule(settings, 'variable-name') ? modules : []) {
      const text = draft.textOf(module.path);
      if (new SyntaxUsed(module.path, tools.files.textOf(module.path)).variables(...LOCATIONS).length > 0) continue;
      const comments = syntaxOf(module, text)
        .variables(...LOCATIONS)
        .map(({ start }) => insert(start, comment));
      if (comments.length > 0) draft.write(module.path, applyEdits(text, comments));
    }
    const sorted = hasRule(settings, 'ordered-imports') ? modules : [];
    const reordered = sorted.filter((it) => isReordered(it, draft.textOf(it.path)));
    reportFix(context, 'TSLint', 'the order of imports', 'npx tslint --fix', reordered, '**/*.ts');
  }
}

export const tslint: Integration = {
  name: 'TSLint',
  source: 'https://palantir.github.io/tslint/rules/',
  summary: 'Adds a `tslint:disable-next-line` comment where a new `const __dirname` would break `variable-name`.',
  leftToUser: 'If the imports may now break `ordered-imports`, run the `tslint --fix` command that the report gives.',
  programs: [pathOnlyCommand('tslint')],
  afterAllEdits: satisfyRules,
};
