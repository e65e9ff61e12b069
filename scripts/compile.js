// `tsc -p .` with a transformer, which its command line cannot take.
import path from 'node:path';
import ts from 'typescript';
import { fastForms } from './fast-forms.js';

function stopOn(diagnostics) {
  if (diagnostics.length === 0) return;
  const host = { getCanonicalFileName: (name) => name, getCurrentDirectory: process.cwd, getNewLine: () => '\n' };
  console.error(ts.formatDiagnostics(diagnostics, host));
  process.exit(1);
}

const config = ts.getParsedCommandLineOfConfigFile(path.join(import.meta.dirname, '../tsconfig.json'), undefined, {
  ...ts.sys,
  onUnRecoverableConfigFileDiagnostic: (diagnostic) => stopOn([diagnostic]),
});
const program = ts.createProgram(config.fileNames, config.options);
stopOn([...config.errors, ...ts.getPreEmitDiagnostics(program)]);
const helper = config.fileNames.find((name) => name.endsWith('/support/flat-map.ts'));
const before = [fastForms(program.getTypeChecker(), helper)];
stopOn(program.emit(undefined, undefined, undefined, false, { before }).diagnostics);
