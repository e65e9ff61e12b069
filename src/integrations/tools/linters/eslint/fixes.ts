// Reports the files that will probably need `eslint --fix` after the migration.
import { isObject } from '../../../../support/json-values.js';
import { hasOption } from '../../../commands/arguments.js';
import { dropsAlias, isReordered, joinsGroups, leavesGroups, reportFix } from '../../../linters.js';
import type { FilesContext } from '../../../types.js';
import { alwaysFixes, lintCommandsOf } from '../../../settings/eslint.js';
import type { File } from './files.js';
import { hasUnusedDirective } from './unused-directives.js';
import { sortingRule } from './limits.js';

function breaksOrder({ linting, module, text }: File, { project }: FilesContext): boolean {
  const [severity, options] = linting.rule('import/order')?.value ?? [];
  const wantsGaps = isObject(options) && /^always/.test(String(options['newlines-between']));
  if (wantsGaps && joinsGroups(project.files.textOf(module.path), text)) return true;
  if (severity !== undefined && dropsAlias(module, text)) return true;
  return sortingRule(linting) ? isReordered(module, text) : severity !== undefined && leavesGroups(module, text);
}

export function reportFixes(files: File[], context: FilesContext): void {
  if (alwaysFixes(context.tools)) return;
  const commands = lintCommandsOf(context.tools);
  // Under a flat config, an unused `eslint-disable` comment is a warning by default, which `--max-warnings` counts.
  const failsOnUnusedDirective = (file: File): boolean =>
    commands.some(
      (args) =>
        hasOption(args, /^--report-unused-disable-directives$/) ||
        (file.linting.outermost.form === 'flat' && hasOption(args, /^--max-warnings$/)),
    );
  const report = (what: string, found: File[]): void =>
    reportFix(
      context,
      'ESLint',
      what,
      'npx eslint --fix',
      found.map(({ module }) => module),
    );
  report(
    'the order of imports',
    files.filter((file) => breaksOrder(file, context)),
  );
  report(
    'that its comments turn something off',
    files.filter((file) => failsOnUnusedDirective(file) && hasUnusedDirective(file.text)),
  );
}
