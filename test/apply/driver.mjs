// Drives the writer with a fixed change set, through the same arguments and exit codes as the real command.
import fs from 'node:fs';
import { applyChanges, assertNoInterruptedRun, undo, verifyMigration, withLock } from '../../dist/src/apply/index.js';

const root = process.cwd();
const [command, flag, verify] = process.argv.slice(2);

function change(path, newPath) {
  const before = fs.readFileSync(path);
  return { path, newPath, before, after: Buffer.from(`${before}\n`), transforms: [] };
}

const changes = () => [
  change('index.js', 'index.js'),
  change('package.json', 'package.json'),
  change('lib/old.js', 'lib/old.cjs'),
];

function migrate() {
  assertNoInterruptedRun(root);
  if (flag !== '--verify') return applyChanges(root, changes());
  return verifyMigration({ root, command: verify, candidates: [], plan: async () => ({ changes: changes() }) });
}

try {
  await (command === 'undo' ? undo(root) : withLock(root, migrate));
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
