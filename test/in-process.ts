import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { main } from '../dist/src/cli/main.js';

const printed = new AsyncLocalStorage<string[]>();

// Several commands run at once, and each must get only its own output.
for (const stream of [process.stdout, process.stderr]) {
  const write = stream.write.bind(stream);
  stream.write = (text, ...rest) => {
    if (!printed.getStore()?.push(String(text))) return write(text, ...rest);
    rest.find((it) => typeof it === 'function')?.();
    return true;
  };
}

/** Runs the built command without starting a process, and gives its summary and its JSON report. */
export async function esmshiftHere(root: string, ...args: string[]) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-report-'));
  const file = path.join(folder, 'report.json');
  const chunks = [];
  try {
    const status = await printed.run(chunks, () =>
      main([...args, '--cwd', root, '--reporter=json', '--output-file', file]),
    );
    return {
      status,
      output: stripVTControlCharacters(chunks.join('')),
      report: JSON.parse(fs.readFileSync(file, 'utf8')),
    };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
