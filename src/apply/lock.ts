// Keeps two esmshift runs from writing to one project at the same time.
import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes, randomInt } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { EsmshiftError } from '../model/errors.js';
import { ignoring, lstat, removeFile, removeFolderIfEmpty } from './disk.js';
import { codeOf, writing } from './failure.js';
import { STORE, namesInStore, removeDraft, storePath } from './store.js';

// Each run adds a lock file of its own and then looks for others. Unlike one shared file, that leaves no race in
// taking over from a dead run. The start time tells a run from a later process with the same id.
const LOCK_NAME = /^([1-9]\d*)-(\d*)-[0-9a-f]+\.lock$/;
const IGNORE_FILES = ['.gitignore', '.npmignore'];
const ATTEMPTS = 4;

/** By project root: the lock file that the current chain of async calls holds. */
const heldLocks = new AsyncLocalStorage<ReadonlyMap<string, string>>();

/** Keeps other runs out of the project while `action` runs. Calls from within `action` share the lock. */
export async function withLock<T>(root: string, action: () => T | Promise<T>): Promise<T> {
  if (holdsLock(root)) return action();
  const lock = await acquire(root);
  try {
    writing(STORE, () => hideStore(root));
    return await heldLocks.run(new Map(heldLocks.getStore()).set(fs.realpathSync(root), lock), action);
  } finally {
    writing(STORE, () => release(root, lock));
  }
}

export function assertNoOtherRun(root: string): void {
  const other = holdsLock(root) ? undefined : namesInStore(root).find(isLiveLock);
  if (other) throw busy(other);
}

function holdsLock(root: string): boolean {
  const lock = heldLocks.getStore()?.get(fs.realpathSync(root));
  return lock !== undefined && lstat(storePath(root, lock)) !== undefined;
}

async function acquire(root: string): Promise<string> {
  const lock = `${process.pid}-${processStatus(process.pid)?.startTime ?? ''}-${randomBytes(4).toString('hex')}.lock`;
  for (let attempt = 1; ; attempt++) {
    writing(STORE, () => addLockFile(root, lock));
    const others = namesInStore(root).filter((name) => name !== lock && LOCK_NAME.test(name));
    const rival = others.find(isLiveLock);
    for (const name of rival ? [lock] : others) writing(STORE, () => removeFile(storePath(root, name)));
    if (!rival) return lock;
    if (attempt === ATTEMPTS) throw busy(rival);
    // Two runs that start together see each other and both step back.
    await setTimeout(randomInt(5, 40));
  }
}

function addLockFile(root: string, lock: string): void {
  // A run that is just ending may remove the folder between these steps.
  while (!namesInStore(root).includes(lock)) {
    ignoring(['EEXIST'], () => fs.mkdirSync(storePath(root)));
    ignoring(['ENOENT'], () => fs.writeFileSync(storePath(root, lock), '', { flag: 'wx' }));
  }
}

/** Keeps `.esmshift/` out of git and out of `npm pack`. */
function hideStore(root: string): void {
  for (const file of IGNORE_FILES.map((name) => storePath(root, name))) {
    if (lstat(file)?.size) continue;
    removeFile(file);
    fs.writeFileSync(file, '*\n', { flag: 'wx' });
  }
}

function release(root: string, lock: string): void {
  removeDraft(root);
  const isUnused = namesInStore(root).every((name) => LOCK_NAME.test(name) || IGNORE_FILES.includes(name));
  for (const name of isUnused ? [...IGNORE_FILES, lock] : [lock]) removeFile(storePath(root, name));
  if (isUnused) removeFolderIfEmpty(storePath(root));
}

const busy = (lock: string): EsmshiftError =>
  new EsmshiftError(
    `Another esmshift run (process ${parseInt(lock)}) is working in this project. Wait for it to end. ` +
      `If there is no such run, delete ${STORE}/${lock}.`,
  );

function isLiveLock(name: string): boolean {
  const [, pid, startTime] = LOCK_NAME.exec(name) ?? [];
  if (!pid) return false;
  const status = processStatus(Number(pid));
  if (status) return !status.isZombie && (!startTime || status.startTime === startTime);
  try {
    // Signal 0 only tests whether the process exists.
    return process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Undefined where there is no `/proc`, or no such process. */
function processStatus(pid: number): { isZombie: boolean; startTime?: string } | undefined {
  const stat = ignoring(['ENOENT', 'ESRCH', 'EACCES', 'EPERM'], () => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fieldsAfterName = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fieldsAfterName && { isZombie: fieldsAfterName[0] === 'Z', startTime: fieldsAfterName[19] };
}
