import fs from 'node:fs';
import path from 'node:path';
import { loadTsConfigs } from '../../src/project/tsconfig/index.js';
import { node, REPO, write } from '../project.js';

/** The project's files as they are now; later writes do not show. */
export function filesOf(root) {
  const fromDisk = (name) => {
    const file = path.join(root, name);
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file, 'utf8') : undefined;
  };
  const list = (folder) =>
    fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const name = path.posix.join(folder, entry.name);
      if (entry.name === 'node_modules') return [];
      return entry.isDirectory() ? list(name) : [name];
    });
  const texts = new Map(list('.').map((name) => [name, fromDisk(name)]));
  const read = (name) => texts.get(name) ?? fromDisk(name);
  return { root, paths: [...texts.keys()].sort(), has: (name) => texts.has(name), read };
}

/** Runs transforms on a project and writes the result. Gives the findings and the names of the changed files. */
export function transform(root, transforms, overrides = {}) {
  const files = filesOf(root);
  const written = { ...overrides.drafted };
  const findings = [];
  const matches = (name, pattern) => [...(files.read(name) ?? '').matchAll(pattern)].map((match) => match[1]);
  const context = {
    options: {},
    files,
    tsconfigs: loadTsConfigs(files),
    draft: { read: (name) => written[name] ?? files.read(name), write: (name, text) => (written[name] = text) },
    report: (finding) => findings.push(finding),
    specifiersOf: (name) => matches(name, /(?:from |import |require\()'([^']+)'/g),
    globalsOf: (name) => matches(name, /(?<![.\w])(\w+)/g),
    becomesEsm: () => true,
    newPathOf: (name) => name,
    ...overrides,
  };
  for (const run of [transforms].flat()) run(context);
  write(root, written);
  return { findings, changed: Object.keys(written).filter((name) => written[name] !== files.read(name)) };
}

/** `compiler` is `typescript`, `ts6` or `ts7`. Gives what it prints, which is nothing when all is well. */
export function tsc(root, compiler, ...args) {
  const { stdout, stderr } = node(root, path.join(REPO, 'node_modules', compiler, 'bin/tsc'), ...args);
  return stdout + stderr;
}

export const installed = (version) => ({ 'node_modules/typescript/package.json': { name: 'typescript', version } });

/** Keeps the compiler quick. */
export const LEAN = { lib: ['es2020'], types: [], skipLibCheck: true };
export const CONSOLE = { 'src/env.d.ts': 'declare const console: { log(...values: unknown[]): void };\n' };
