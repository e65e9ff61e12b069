import type { SourceFile } from '../../src/rewrite/source-file.js';
import { replace } from '../../src/text/edits.js';

/** `module X {}` becomes `namespace X {}`. */
export function renameModuleKeywords(file: SourceFile): void {
  file.editAll(file.facts.moduleKeywords.map((keyword) => replace(keyword, 'namespace')));
}
