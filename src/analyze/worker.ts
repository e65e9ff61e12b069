// The entry of a worker thread (see pool.ts): takes batches of sources and sends back their facts.
import { parentPort, workerData } from 'node:worker_threads';
import type { LoaderApi } from '../model/facts/index.js';
import { analyzeSource } from './index.js';
import type { Source } from './pool.js';

const apis = workerData as readonly LoaderApi[];

parentPort?.on('message', (batch: Source[]) =>
  parentPort?.postMessage(batch.map(({ path, text }) => analyzeSource(path, text, apis))),
);
