import { createRequire } from 'node:module';
import type Yargs from 'yargs/yargs';

/** yargs is required, not imported: its CommonJS build is one file, and loads in half the time of its ES modules. */
export const yargs = createRequire(import.meta.url)('yargs/yargs') as typeof Yargs;
