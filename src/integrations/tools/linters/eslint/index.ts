import { namedBy, valuesOf } from '../../../commands/arguments.js';
import { referAll } from '../../../commands/programs.js';
import type { Integration, ReadContext } from '../../../types.js';
import { NOTHING_INSIDE } from '../../../unknown.js';
import { lintArguments, lintConfigsOf } from '../../../settings/eslint.js';
import { editConfigs, editSourceTypes } from './edit.js';
import { addExtensions } from './extensions.js';
import { saysMoreThanSyntax } from '../../../settings/eslint-layers.js';
import { claimLimits } from './limits.js';

/** Makes the patterns of an eslintrc's `overrides` follow renames, so that rules for `*.js` still apply to `a.cjs`. */
function referOverrides({ tools, refer }: ReadContext): void {
  for (const { form, home, folder } of lintConfigsOf(tools)) {
    const overrides = form === 'eslintrc' ? tools.settingsOf(home.file)?.get(...home.keys, 'overrides') : undefined;
    const patterns = (overrides?.items ?? []).flatMap((it) =>
      it.get('rules') ? ['files', 'excludedFiles'].flatMap((key) => it.get(key)?.items ?? []) : [],
    );
    const naming = { by: { tool: 'ESLint', file: home.file }, bases: [folder], isExact: true };
    // A pattern without a slash matches a name at any depth.
    for (const { text, snippet } of patterns)
      refer({ text: text?.startsWith('*') && !text.includes('/') ? `**/${text}` : text, snippet }, naming);
  }
}

/** The same for the `files` and `ignores` of a flat config. */
function referFlatPatterns({ tools, refer }: ReadContext): void {
  for (const { home, folder, layers } of lintConfigsOf(tools).filter(({ form }) => form === 'flat')) {
    const entries = layers.map(({ settings }) => settings).filter(saysMoreThanSyntax);
    const patterns = [
      ...entries.flatMap((it) => ['files', 'ignores'].flatMap((key) => it.get(key)?.items ?? [])),
      ...tools.callsIn(home.file, /^globalIgnores$/).flatMap(({ args }) => args[0]?.items ?? []),
    ];
    const naming = { by: { tool: 'ESLint', file: home.file }, bases: [folder], isExact: true };
    for (const it of patterns)
      if (it.file === home.file) refer({ text: it.text?.replace(/^!/, ''), snippet: it.snippet }, naming);
  }
}

export const eslint: Integration = {
  name: 'ESLint',
  source: 'https://eslint.org/docs/latest/use/configure/configuration-files',
  versions: '6 to 10',
  summary:
    'Reads eslintrc and flat configs, with what they extend. Sets `sourceType` and `ecmaVersion`, adds an override for the files that stay CommonJS, and eases the rules that the new code would break, such as `import/extensions`. See [linters](recipes/linters.md).',
  leftToUser:
    'Run `eslint --fix` on the files that the report names, if any. If a config is computed and cannot be edited, add the setting that the report gives.',
  configs: [
    { name: /^\.eslintrc\.js$/, package: 'eslint', findsCjs: '>=6.8' },
    { name: /^eslint\.config\.js$/, package: 'eslint', imports: true, findsCjs: true },
  ],
  programs: [
    {
      names: ['eslint', 'eslint_d', 'esw'],
      read(command, context) {
        const args = lintArguments(command);
        const { by, bases } = command;
        for (const word of args.operands)
          context.refer(namedBy(word, command), { by, bases, inFolder: NOTHING_INSIDE, isExact: true });
        const how = context.tools.installed.satisfies('eslint', '>=9', command.pkg) ? 'import' : 'commonjs';
        referAll(
          valuesOf(args, /^(-[cf]|--config|--format)$/),
          { kind: 'loads', role: 'config', how, takes: 'value' },
          command,
          context,
        );
      },
      edit: addExtensions,
    },
  ],
  beforeSurvey(context) {
    claimLimits(context);
    referOverrides(context);
    referFlatPatterns(context);
  },
  withTransforms: editSourceTypes,
  afterTransform: { 'package-json': editConfigs },
};
