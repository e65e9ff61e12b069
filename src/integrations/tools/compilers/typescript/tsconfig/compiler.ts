// What depends on the version of the installed TypeScript.
import { isAtLeast, isNodeModule } from '../../../../../project/tsconfig/defaults.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import type { ConfigEditor } from './editor.js';

/** Syntax that migrated code may use, with the first TypeScript to parse it. */
const FEATURES = [
  { name: '`export { x as "module.exports" }`', major: 5, minor: 6, pattern: /\bas\s+['"]module\.exports['"]/ },
  { name: 'an import attribute', major: 5, minor: 3, pattern: /\bwith:?\s*\{\s*type\s*:/ },
];

export function reportOldCompiler(editor: ConfigEditor, config: TsConfig): void {
  const { compiler } = config;
  const lacking = FEATURES.find(
    ({ major, minor, pattern }) =>
      !isAtLeast(compiler, major, minor) && editor.texts(config).some((text) => pattern.test(text)),
  );
  if (compiler === undefined) return;
  const place = editor.position(config, 'module');
  const details = lacking && [compiler, lacking.name, `${lacking.major}.${lacking.minor}`];
  if (details) editor.context.report({ code: 'typescript-too-old', ...place, details });
  else if (!isAtLeast(compiler, 4, 7))
    editor.context.report({ code: 'imports-unchecked', ...place, details: [compiler] });
}

/** The `moduleResolution` that goes with a `module`. */
export function resolutionFor(module: string, { compiler }: TsConfig): string {
  if (isNodeModule(module)) return module === 'nodenext' ? module : 'node16';
  return isAtLeast(compiler, 6) ? 'bundler' : 'node';
}
