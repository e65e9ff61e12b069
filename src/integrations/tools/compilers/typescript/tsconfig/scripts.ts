import type { TsConfig, TscCall } from '../../../../../model/tsconfig.js';
import { readManifest } from '../../../../../project/tsconfig/manifest.js';
import { tscCallsIn } from '../../../../../project/tsconfig/scripts.js';
import { resolutionFor } from './compiler.js';
import type { ConfigEditor } from './editor.js';

export const commandOf = (editor: ConfigEditor, { manifest, script }: TscCall): string =>
  String(readManifest(editor.source, manifest).scripts?.[script]);

/** Edits `tsc --module commonjs` in a package.json script, since the flag overrides whatever the config says. */
export function replaceModuleFlags(editor: ConfigEditor, config: TsConfig, module: string): void {
  const original = config.call;
  if (!original?.overrides.module) return;
  const call = tscCallsIn(editor.source, original.manifest).find(
    ({ script, overrides }) =>
      script === original.script &&
      overrides.module === original.overrides.module &&
      overrides.outDir === original.overrides.outDir,
  );
  if (!call) return;
  const command = commandOf(editor, call);
  const flags = command.slice(call.start, call.end).replace(/(\s(?:--module|-m)\s+)\S+/i, `$1${module}`);
  const edited = config.build === 'esm' ? flags : withResolution(flags, editor, config, resolutionFor(module, config));
  editor.set(call.manifest, ['scripts', call.script], command.slice(0, call.start) + edited + command.slice(call.end));
}

function withResolution(flags: string, editor: ConfigEditor, config: TsConfig, resolution: string): string {
  const flag = /(\s--moduleResolution\s+)\S+/i;
  if (flag.test(flags)) return flags.replace(flag, `$1${resolution}`);
  const { moduleResolution = resolution } = editor.options(config);
  return moduleResolution === resolution ? flags : `${flags} --moduleResolution ${resolution}`;
}
