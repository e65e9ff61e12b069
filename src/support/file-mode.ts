/** A new file has no mode to keep. One with a shebang stands in for a command, so it must run. */
export const isExecutableWhenNew = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 2) === '#!';
