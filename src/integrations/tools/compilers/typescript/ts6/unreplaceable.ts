import type { TsConfig } from '../../../../../model/tsconfig.js';
import { type ConfigEditor, wanting } from '../tsconfig/editor.js';

const BUNDLE = 'Emit ES modules to an `outDir`, and let a bundler make this output from them.';
const FIX_TYPE_ERRORS = 'Remove it, and fix the type errors that appear.';
const VERBATIM = 'Use `verbatimModuleSyntax`, with `import type` for types.';

/** Options that TypeScript 7 refuses, with what the user can do. With `values`, only those values are refused. */
const ADVICE: Record<string, { fix: string; values?: RegExp }> = {
  baseUrl: { fix: 'Run `esmshift run baseurl-to-paths` to see what holds it.' },
  importsNotUsedAsValues: { fix: VERBATIM },
  keyofStringsOnly: { fix: FIX_TYPE_ERRORS },
  module: { fix: BUNDLE, values: /^(amd|umd|system|none)$/ },
  moduleResolution: {
    fix: 'Use `bundler`, with TypeScript 5 or later and ES modules.',
    values: /^(node|node10|classic)$/,
  },
  noStrictGenericChecks: { fix: FIX_TYPE_ERRORS },
  out: { fix: BUNDLE },
  outFile: { fix: BUNDLE },
  preserveValueImports: { fix: VERBATIM },
  suppressExcessPropertyErrors: { fix: FIX_TYPE_ERRORS },
  suppressImplicitAnyIndexErrors: { fix: FIX_TYPE_ERRORS },
};

/** Reports each such option that is still set, and removes `ignoreDeprecations` from the configs that have none. */
export function reportWhatIsLeft(editor: ConfigEditor): void {
  const reported = new Set<string>();
  for (const config of editor.ownProjects) {
    for (const [option, { fix, values }] of leftIn(editor, config)) {
      const position = editor.position(config, option);
      if (reported.has(`${position.file} ${option}`)) continue;
      reported.add(`${position.file} ${option}`);
      const name = values ? `"${option}": "${String(editor.options(config)[option])}"` : option;
      editor.context.report({ code: 'ts6-no-replacement', ...position, details: [name, fix] });
    }
  }
  const clean = editor.ownProjects.filter((config) => leftIn(editor, config).length === 0);
  editor.settle(
    'ignoreDeprecations',
    wanting(clean, () => undefined),
  );
}

function leftIn(editor: ConfigEditor, config: TsConfig): [string, (typeof ADVICE)[string]][] {
  const options = editor.options(config);
  return Object.entries(ADVICE).filter(
    ([option, { values }]) => option in options && (values?.test(String(options[option])) ?? true),
  );
}
