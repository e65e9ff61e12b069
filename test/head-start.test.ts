import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { analyzeAll } from '../dist/src/analyze/all.js';
import { HeadStart } from '../dist/src/analyze/head-start.js';
import { analyzeSource } from '../dist/src/analyze/index.js';
import { Pool } from '../dist/src/analyze/pool.js';
import { loaderApis as apis } from '../dist/src/integrations/index.js';

const TEXTS = [
  "module.exports = require('./other');",
  "jest.mock('./other');",
  "require('proxyquire')('./other', {});",
  'not a script',
];
const paths = Array.from({ length: 300 }, (_, index) => `${index}.js`);
const textOf = (path) => TEXTS[parseInt(path) % TEXTS.length];

test('files that a thread has read before the tools were known get the same facts as any other', async () => {
  const started = once(process, 'worker');
  const headStart = new HeadStart(new Pool(2), { paths, sizeOf: () => 1, read: textOf });
  const [worker] = await started;
  // An answer that comes before anyone waits for it must not be lost.
  await once(worker, 'message');
  await setImmediate();
  const facts = await analyzeAll({ paths, textOf, apis }, headStart, undefined, () => {});
  expect(facts.get('1.js').loads).toMatchObject([{ grip: 'mock' }]);
  expect(facts).toEqual(new Map(paths.map((path) => [path, analyzeSource(path, textOf(path), apis)])));
});
