import { parentPort } from 'node:worker_threads';
import { rawTransferSupported } from 'oxc-parser';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import { isComponent } from '../support/paths.js';
import { factsOf } from './facts.js';
import { parseNatively } from './native/parse.js';

export interface Task {
  path: string;
  text: string;
  apis: readonly LoaderApi[];
}

/** Undefined leaves the file to the main thread, which also comes to any fault again and reports it. */
function analyze({ path, text, apis }: Task): FileFacts | undefined {
  try {
    const parsed = isComponent(path) ? undefined : parseNatively(path, text);
    return parsed && factsOf(path, text, parsed, apis);
  } catch {
    return undefined;
  }
}

if (rawTransferSupported()) parentPort?.on('message', (tasks: Task[]) => parentPort?.postMessage(tasks.map(analyze)));
