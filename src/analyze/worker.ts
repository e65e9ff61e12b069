import { parentPort, workerData } from 'node:worker_threads';
import { drain, type Batch, type Queue } from './queue.js';

const BATCH_SIZE = 16;

let batch: Batch = [];
for (const result of drain(workerData as Queue, 'largest')) {
  if (batch.push(result) < BATCH_SIZE) continue;
  parentPort?.postMessage(batch);
  batch = [];
}
if (batch.length > 0) parentPort?.postMessage(batch);
parentPort?.postMessage([]);
