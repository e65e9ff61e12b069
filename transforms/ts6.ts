// Rewrites source syntax that TypeScript 6 rejects. The TypeScript integration makes the edits to tsconfig.
import { calledNamespaceOf } from '../src/model/queries.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import type { Transform } from '../src/rewrite/transform.js';
import { replace } from '../src/text/edits.js';

export const ts6: Transform = { editSource: prepareSource };

function prepareSource(file: SourceFile): void {
  file.editAll(file.facts.moduleKeywords.map((keyword) => replace(keyword, 'namespace')));
  if (!file.module.typed || file.module.config?.esModuleInterop !== false) return;
  // TypeScript 6 demands `esModuleInterop`, under which `import * as request` cannot be called. So drop the `* as`.
  for (const edge of file.module.edges) {
    const { load } = edge;
    const binding = calledNamespaceOf(edge);
    if (!binding || file.replacedImports.has(load.span.start)) continue;
    file.edit(
      replace(
        { start: binding.start, end: file.text.indexOf(binding.local, file.text.indexOf('as', binding.start) + 2) },
        '',
      ),
    );
  }
}
