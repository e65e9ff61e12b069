// Small edits are those that a maintainer would make first, so that more of the code can be plain ES modules. Each is
// made on the text before the transforms run, and is named in the report. It is kept if the plan comes out no worse, or if
// the program needs it to work as before.
import type { OfferContext } from '../integrations/types.js';
import type { Alternative } from '../model/approach.js';
import { keepExportOrder } from './export-order.js';
import { awaitFolderLoops } from './folder-loops.js';
import { unhideImports } from './hidden-imports.js';
import { replaceMainPaths } from './main-path.js';
import { bypassReexports } from './reexport-cycles.js';
import { importSetups } from './setup-imports.js';

export const smallEditsFor = (context: OfferContext): Alternative[] =>
  [replaceMainPaths, unhideImports, importSetups, bypassReexports, awaitFolderLoops, keepExportOrder]
    .flatMap((offer) => offer(context))
    .filter(({ smallEdits = [] }) => smallEdits.length > 0);
