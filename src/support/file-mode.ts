/** A new file has no mode to keep. One with a shebang, such as the forwarder of a command, must be executable. */
export const isExecutableWhenNew = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 2) === '#!';
