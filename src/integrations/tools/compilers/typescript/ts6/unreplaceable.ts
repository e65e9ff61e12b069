import type { TsConfig } from '../../../../../model/tsconfig.js';
import { type ConfigEditor, wanting } from '../tsconfig/editor.js';

const BUNDLE = 'Emit ES modules to an `outDir`, and let a bundler make this output from them.';
const MEND = 'Remove it, and mend the type errors that appear.';
const VERBATIM = 'Use `verbatimModuleSyntax`, with `import type` for types.';

const ADVICE: Record<string, { fix: string; values?: RegExp }> = {
  baseUrl: { fix: 'Run `esmshift run baseurl-to-paths` to see what holds it.' },
  importsNotUsedAsValues: { fix: VERBATIM },
  keyofStringsOnly: { fix: MEND },
  module: { fix: BUNDLE, values: /^(amd|umd|system|none)$/ },
  moduleResolution: {
    fix: 'Use `bundler`, with TypeScript 5 or later and ES modules.',
    values: /^(node|node10|classic)$/,
  },
  noStrictGenericChecks: { fix: MEND },
  out: { fix: BUNDLE },
  outFile: { fix: BUNDLE },
  preserveValueImports: { fix: VERBATIM },
  suppressExcessPropertyErrors: { fix: MEND },
  suppressImplicitAnyIndexErrors: { fix: MEND },
};

/** `ignoreDeprecations` goes only where nothing is left for it to hide. */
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
