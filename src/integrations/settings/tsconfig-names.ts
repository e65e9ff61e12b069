// What the name of a tsconfig says about it.

/** A config such as `tsconfig.jest.json` goes on compiling to CommonJS. */
export const isForJest = (path: string): boolean => /[.-]jest\.json$/.test(path);
