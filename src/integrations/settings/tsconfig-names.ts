// What the name of a tsconfig says about it.

/** A config that is named for Jest goes on compiling to CommonJS. */
export const isForJest = (path: string): boolean => /[.-]jest\.json$/.test(path);
