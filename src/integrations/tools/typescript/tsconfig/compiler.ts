import { isAtLeast, isNodeModule } from '../../../../project/tsconfig/defaults.js';
import type { TsConfig } from '../../../../model/tsconfig.js';
import type { ConfigEditor } from './editor.js';

const FEATURES = [
  { name: '`export { x as "module.exports" }`', major: 5, minor: 6, pattern: /\bas\s+['"]module\.exports['"]/ },
  { name: 'an import attribute', major: 5, minor: 3, pattern: /\bwith:?\s*\{\s*type\s*:/ },
  { name: "checking ES modules by Node's rules", major: 4, minor: 7, pattern: /^/ },
];

export function reportOldCompiler(editor: ConfigEditor, config: TsConfig): void {
  const { compiler } = config;
  const lacking = FEATURES.find(
    ({ major, minor, pattern }) =>
      !isAtLeast(compiler, major, minor) && editor.texts(config).some((text) => pattern.test(text)),
  );
  if (compiler === undefined || !lacking) return;
  const details = [compiler, lacking.name, `${lacking.major}.${lacking.minor}`];
  editor.context.report({ code: 'typescript-too-old', ...editor.position(config, 'module'), details });
}

export function resolutionFor(module: string, { compiler }: TsConfig): string {
  if (isNodeModule(module)) return module === 'nodenext' ? module : 'node16';
  return isAtLeast(compiler, 6) ? 'bundler' : 'node';
}
