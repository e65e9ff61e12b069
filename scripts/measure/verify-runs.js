// What `--verify` costs, as a multiple of one run of the project's checks.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { BIN, inScratch } from './cache.js';
import { printTable } from './table.js';

const SUITES = 20;
const SUITE_MS = 400;

/** It can tell at run time whether it is CommonJS, which no analysis sees. So only a check shows that it must stay. */
const NEEDS_COMMONJS = "exports.works = () => !new Error().stack.split('\\n')[1].includes('file:');\n";

const suiteOf = (name) => `const assert = require('node:assert');
const { test } = require('node:test');
const { works } = require('../lib/${name}');

test('${name}', async () => {
  await new Promise((resolve) => setTimeout(resolve, ${SUITE_MS}));
  assert(works());
});
`;

const projectWith = (faulty) => (root) => {
  const scripts = { test: 'node --test --test-concurrency=1' };
  fs.writeFileSync(path.join(root, 'package.json'), JSON.stringify({ name: 'app', private: true, scripts }));
  for (const folder of ['lib', 'test']) fs.mkdirSync(path.join(root, folder));
  for (let n = 0; n < SUITES; n++) {
    fs.writeFileSync(path.join(root, `lib/m${n}.js`), n < faulty ? NEEDS_COMMONJS : 'exports.works = () => true;\n');
    fs.writeFileSync(path.join(root, `test/m${n}.test.js`), suiteOf(`m${n}`));
  }
};

function timed(cwd, command, ...args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return { ms: performance.now() - start, stdout };
}

export function printVerifyRuns() {
  const rows = [0, 1, 2].map((faulty) =>
    inScratch(projectWith(faulty), (root) => {
      const once = timed(root, 'npm', 'test').ms;
      const { ms, stdout } = timed(root, process.execPath, BIN, '--verify', '--reporter=json');
      const label = faulty === 0 ? 'Passes at once' : `${faulty} of ${SUITES} files must stay CommonJS`;
      return [
        label,
        `${Math.round(once)} ms`,
        `${Math.round(ms)} ms`,
        (ms / once).toFixed(1),
        String(JSON.parse(stdout).runs),
      ];
    }),
  );
  printTable(['`--verify`', '`npm test`', 'The whole run', 'Times the checks', 'Of that, in the checks'], rows);
}
