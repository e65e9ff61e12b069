import { workerData, type MessagePort } from 'node:worker_threads';
import { parseInterface, type Source } from './interface.js';

const port = workerData as MessagePort;
port.on('message', (batch: Source[]) => port.postMessage(batch.map(parseInterface)));
