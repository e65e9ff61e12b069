// Writes specifiers in full, as Node's ES loader needs them: `./util` becomes `./util.js` or `./util/index.js`.
import type { Edge } from '../src/model/plan.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import type { Transform } from '../src/rewrite/transform.js';
import { insert } from '../src/text/edits.js';
import { updateSpecifiers } from './specifier-edits.js';

export const addExtensions: Transform = {
  editSource(file) {
    const staysRequire = ({ load }: Edge): boolean =>
      load.kind === 'require' ||
      load.kind === 'resolve' ||
      (load.kind === 'mock-call' && !load.mocker?.takesImportPath);
    updateSpecifiers(
      file,
      (edge) => edge.target?.kind !== 'builtin' && (!staysRequire(edge) || edge.unaliased !== undefined),
    );
    if (file.isConverted && file.module.origin === 'transpiled' && file.module.host.node) {
      for (const edge of file.module.edges) completeComputedImport(file, edge);
    }
  },
};

/**
 * Adds `.js` to `import('./locales/' + name)`. Compiled to `require`, it used to find its file without an extension.
 */
function completeComputedImport(file: SourceFile, { load, candidates }: Edge): void {
  if (
    load.kind !== 'dynamic' ||
    candidates.length === 0 ||
    !load.prefix?.startsWith('.') ||
    /\.\w+$/.test(load.suffix ?? '')
  )
    return;
  const areFolders = candidates.every(({ path }) => /\/index\.\w+$/.test(path)) && !load.suffix?.endsWith('index');
  const ending = areFolders ? '/index.js' : '.js';
  const { end } = load.argument;
  file.edit(/['"`]/.test(file.text[end - 1] ?? '') ? insert(end - 1, ending) : insert(end, ` + ${file.quote(ending)}`));
}
