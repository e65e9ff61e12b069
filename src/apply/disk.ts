// Small file system helpers.
import fs from 'node:fs';
import { codeOf } from './failure.js';

export interface Owner {
  uid: number;
  gid: number;
}

export interface Contents {
  bytes: Buffer;
  /** Permission bits. */
  mode: number;
}

export const lstat = (file: string): fs.Stats | undefined => fs.lstatSync(file, { throwIfNoEntry: false });
export const permissionsOf = (stats: fs.Stats): number => stats.mode & 0o7777;

/** Runs a file system call, and gives undefined if it fails with one of these error codes. */
export function ignoring<T>(codes: readonly string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codes.includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

export const removeFile = (file: string): void => ignoring(['ENOENT', 'ENOTDIR'], () => fs.unlinkSync(file));

export const removeFolderIfEmpty = (folder: string): void =>
  ignoring(['ENOENT', 'ENOTEMPTY', 'EEXIST', 'ENOTDIR'], () => fs.rmdirSync(folder));

/**
 * Fails if the name is taken, so it never writes through a link. With `kept`, the owner of the file that it replaces,
 * it gets that owner and exactly `mode`, whatever the umask.
 */
export function createFile(file: string, { bytes, mode }: Contents, kept?: Owner): void {
  const descriptor = fs.openSync(file, 'wx', mode);
  try {
    fs.writeFileSync(descriptor, bytes);
    if (!kept) return;
    // Only root may change a file's owner. That is also when it matters, as in a container that mounts a user's files.
    ignoring(['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'], () => fs.fchownSync(descriptor, kept.uid, kept.gid));
    ignoring(['EPERM', 'ENOTSUP', 'ENOSYS'], () => fs.fchmodSync(descriptor, mode));
  } finally {
    fs.closeSync(descriptor);
  }
}
