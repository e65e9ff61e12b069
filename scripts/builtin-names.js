// Writes src/model/builtin-names.ts: the names that every supported Node has, also in a worker of either kind.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { installedNode, SUPPORTED_NODES } from './tool-cache.js';

const OLDEST = '18.20.5';
const OUT = path.join(import.meta.dirname, '../src/model/builtin-names.ts');

const PROBE = `
const cluster = require('cluster');
const threads = require('worker_threads');
const modules = [...require('module').builtinModules.filter((it) => !/^(_|node:|sys|wasi|domain|punycode|trace|repl|insp)/.test(it)), 'test', 'test/reporters'];
const namesOf = (name) => { try { return Object.keys(require('node:' + name)); } catch { return []; } };
const names = { ...Object.fromEntries(modules.map((it) => [it, namesOf(it)])), globalThis: Object.getOwnPropertyNames(globalThis) };
require('fs').appendFileSync(process.env.OUT, JSON.stringify(names) + '\\n');
if (cluster.isWorker) process.exit();
if (threads.isMainThread) new threads.Worker(__filename).on('exit', () => cluster.fork());
`;

async function namesIn(version) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-names-'));
  const [probe, out] = ['probe.cjs', 'names'].map((name) => path.join(folder, name));
  fs.writeFileSync(probe, PROBE);
  execFileSync(await installedNode(version), ['--no-warnings', probe], { env: { OUT: out } });
  const lines = fs.readFileSync(out, 'utf8').trim().split('\n');
  fs.rmSync(folder, { recursive: true });
  return lines.map((line) => JSON.parse(line));
}

const oldest = await namesIn(OLDEST);
const supported = (await Promise.all(SUPPORTED_NODES.map(namesIn))).flat();
const isIn = (tables, module, name) => tables.every((table) => table[module]?.includes(name));
const rows = Object.entries(supported[0]).flatMap(([module, names]) => {
  const common = names.filter((name) => isIn(supported, module, name)).sort();
  const marked = common.map((name) => (module === 'globalThis' || isIn(oldest, module, name) ? name : `+${name}`));
  return marked.length > 0 ? `  '${module}': '${marked.join(' ')}',\n` : [];
});
const header = '// Written by scripts/builtin-names.js. A name after `+` is not in Node 18.\n';
fs.writeFileSync(
  OUT,
  `${header}export const BUILTIN_NAMES: Record<string, string | undefined> = {\n${rows.join('')}};\n`,
);
