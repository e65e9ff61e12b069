export { applyChanges, assertNoInterruptedRun, writeWithoutJournal } from './apply.js';
export { assertNoUncommittedChanges, gitPrefix } from './git.js';
export { withLock } from './lock.js';
export { undo, type UndoResult } from './undo.js';
