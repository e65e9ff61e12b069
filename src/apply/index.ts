// Writes a change set to disk, all or nothing, and takes it back. docs/safety.md describes the guarantees.
export { applyChanges, assertNoInterruptedRun, writeWithoutJournal } from './apply.js';
export { assertNoUncommittedChanges, gitPrefix } from './git.js';
export { withLock } from './lock.js';
export { undo, type UndoResult } from './undo.js';
