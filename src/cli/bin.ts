#!/usr/bin/env node
// The `esmshift` executable. Any error that is thrown ends it with exit code 2.
import { main } from './main.js';
import { printError } from './terminal.js';

function crash(error: unknown): never {
  printError(error);
  process.exit(2);
}

// `esmshift --dry-run | head` closes the pipe early (EPIPE). That is no failure: the run ends as it would have.
const onWriteError = (error: NodeJS.ErrnoException): void => void (error.code === 'EPIPE' || crash(error));

process.stdout.on('error', onWriteError);
process.stderr.on('error', onWriteError);
process.on('uncaughtException', crash);

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  printError(error);
  process.exitCode = 2;
}
