import { calledNamespaceOf } from '../src/model/queries.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import type { Transform } from '../src/rewrite/transform.js';
import { replace } from '../src/text/edits.js';

export const ts6: Transform = { editSource: prepareSource };

function prepareSource(file: SourceFile): void {
  file.editAll(file.facts.moduleKeywords.map((keyword) => replace(keyword, 'namespace')));
  if (!file.module.typed || file.module.config?.esModuleInterop !== false) return;
  // With interop on, which TypeScript 6 demands, a namespace can no longer be called.
  for (const edge of file.module.edges) {
    const { load } = edge;
    const binding = calledNamespaceOf(edge);
    if (!binding || file.restated.has(load.span.start)) continue;
    file.edit(
      replace(
        { start: binding.start, end: file.text.indexOf(binding.local, file.text.indexOf('as', binding.start) + 2) },
        '',
      ),
    );
  }
}
