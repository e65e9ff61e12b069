// Rewrites one file from Jest's API to Vitest's. It stays CommonJS if it was: the migration converts it afterwards.
import { parseTree } from '../../../integrations/sources.js';
import type { Style } from '../../../model/text.js';
import { applyEdits } from '../../../text/edits.js';
import { liftActuals } from './actuals.js';
import { type Step, type Surroundings, TestFile } from './file.js';
import { allowNew, fillEmptyBodies, keepResets, spyForAssignments } from './mock-functions.js';
import { hoist, liftInBlocks, placeMocks } from './module-mocks.js';
import {
  dropCacheDeletions,
  dropJestGlobals,
  inlineIsolation,
  keepTypes,
  rename,
  requireMocks,
  reword,
  unchain,
} from './names.js';
import {
  dropHookResults,
  markEmptyGroups,
  translateMatchers,
  translateTitles,
  shareThis,
  waitForDone,
} from './tests.js';
import { translateTimers } from './timers.js';
import { translateInlineErrors } from '../snapshots.js';
import { translateTypeArguments, translateTypes } from './type-names.js';

/** Each step gets the text that the one before has left, so those after `rename` look for `vi`, and not `jest`. */
const STEPS: Step[] = [
  dropJestGlobals,
  unchain,
  rename,
  translateTypeArguments,
  translateTypes,
  reword,
  dropCacheDeletions,
  requireMocks,
  liftActuals,
  keepTypes,
  translateTimers,
  liftInBlocks,
  inlineIsolation,
  placeMocks,
  shareThis,
  translateMatchers,
  translateTitles,
  translateInlineErrors,
  waitForDone,
  dropHookResults,
  markEmptyGroups,
  allowNew,
  fillEmptyBodies,
  keepResets,
  spyForAssignments,
  hoist,
];

/** A step whose result does not parse is skipped. If the suite then fails under Vitest, the report names it. */
export function translateFile(path: string, text: string, style: Style, around: Surroundings): string {
  const read = (code: string): TestFile | undefined => {
    const tree = parseTree(path, code);
    return tree && new TestFile(path, tree, style, around);
  };
  const first = read(text);
  if (!first) return text;
  return STEPS.reduce((file, step) => {
    const edits = step(file);
    return (edits.length > 0 && read(applyEdits(file.text, edits))) || file;
  }, first).text;
}
