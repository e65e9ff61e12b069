// Turns file system errors into messages for the user.
import { EsmshiftError } from '../model/errors.js';

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EBUSY: 'another program has it open',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file is in the way',
  EFBIG: 'it would be larger than this system allows',
  ELOOP: 'its path has a loop of links',
  ENAMETOOLONG: 'its name is too long',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a file stands where a folder is needed',
  EPERM: 'the system does not permit it',
  EROFS: 'the file system is read-only',
};
const LISTED_NAMES = 10;

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** A file name that is safe to print: control characters, which a terminal would act on, are escaped. */
export const shown = (name: string): string =>
  name.replace(/[\p{Control}\p{Bidi_Control}]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

export function listed(names: readonly string[]): string {
  const lines = names.slice(0, LISTED_NAMES).map((name) => `  ${shown(name)}`);
  if (names.length > LISTED_NAMES) lines.push(`  and ${names.length - LISTED_NAMES} more`);
  return lines.join('\n');
}

export const cannotWrite = (name: string, cause: string): EsmshiftError =>
  new EsmshiftError(`Cannot write ${shown(name)}: ${cause}.`);

/** Runs file system calls for one file, and words their failure for the user. */
export function writing<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    throw cannotWrite(name, CAUSES[code] ?? shown(messageOf(error)));
  }
}
