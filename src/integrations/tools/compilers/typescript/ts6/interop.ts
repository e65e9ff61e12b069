import { hasInterop, moduleOf } from '../../../../../project/tsconfig/defaults.js';
import { codeOf, type ConfigEditor, wanting } from '../tsconfig/editor.js';

const NAMESPACE_IMPORT = /^[ \t]*import\s*\*\s*as\s+([\w$]+)/gm;

/** TypeScript 7 always has `esModuleInterop` on. It is set, and not just left out, so that 5.9 emits the same. */
export function turnInteropOn(editor: ConfigEditor): void {
  const without = editor.ownProjects.filter((config) => {
    const options = editor.options(config);
    if (options.esModuleInterop !== undefined) return !options.esModuleInterop;
    const isKnown = editor.chain(config).missing.length === 0 && config.sources().length > 0;
    return (
      isKnown &&
      config.emits &&
      moduleOf(options, config.compiler) === 'commonjs' &&
      !hasInterop(options, config.compiler)
    );
  });
  editor.settle(
    'esModuleInterop',
    wanting(without, () => true),
    { after: ['moduleResolution', 'module'] },
  );
  for (const path of new Set(without.flatMap(codeOf))) reportCalledNamespaces(editor, path);
}

/** With interop on, `express()` fails after `import * as express from 'express'`. So do `new` and `extends`. */
function reportCalledNamespaces({ source, context }: ConfigEditor, file: string): void {
  const text = source.read(file) ?? '';
  for (const [statement, name = ''] of text.matchAll(NAMESPACE_IMPORT)) {
    const word = name.replaceAll('$', '\\$');
    if (!new RegExp(`(?<![.\\w$])${word}\\s*\\(|\\b(?:new|extends)\\s+${word}(?![.\\w$])`).test(text)) continue;
    const at = Math.max(0, context.files.read(file)?.indexOf(statement) ?? 0);
    context.report({ code: 'ts6-interop-on', file, at, details: [name] });
  }
}
