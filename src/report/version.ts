import { createRequire } from 'node:module';

// By the package's own name, which resolves alike from the sources and from the build.
export const { version } = createRequire(import.meta.url)('esmshift/package.json') as { version: string };
