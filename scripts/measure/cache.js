// Packages that the measurements need. They live outside the project, so that they never become its dependencies.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const REPO = path.join(import.meta.dirname, '../..');
export const BIN = path.join(REPO, 'dist/command/bin.js');
const CACHE = path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'esmshift');

export const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

export function editManifest(folder, fields) {
  const file = path.join(folder, 'package.json');
  fs.writeFileSync(file, `${JSON.stringify({ ...readJson(file), ...fields }, null, 2)}\n`);
}

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${error?.message ?? stderr}`);
  return stdout;
}

const install = (folder, specs) =>
  run(folder, 'npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund', '--legacy-peer-deps', '-DE', ...specs);

/** Fills a folder once per recipe. It gets its name last, so an interrupted install is never taken for a whole one. */
function once(label, recipe, fill) {
  const hash = createHash('sha256').update(JSON.stringify(recipe)).digest('hex').slice(0, 8);
  const folder = path.join(CACHE, `${label.replace(/[^\w.-]/g, '-')}-${hash}`);
  if (fs.existsSync(folder)) return folder;
  console.error(`installing ${label}`);
  const draft = `${folder}.partial`;
  fs.rmSync(draft, { recursive: true, force: true });
  fs.mkdirSync(draft, { recursive: true });
  fill(draft);
  fs.renameSync(draft, folder);
  return folder;
}

/** A folder with these packages in its `node_modules`. */
export const tools = (...specs) =>
  once(specs[0], specs, (folder) => {
    fs.writeFileSync(path.join(folder, 'package.json'), '{}');
    install(folder, specs);
  });

/** A published package as an installed project, with `test` as its only script. Change only copies of it. */
export const checkout = (entry) =>
  once(`${entry.name}@${entry.version}`, entry, (folder) => {
    const tarball = run(folder, 'npm', 'pack', '--silent', `${entry.name}@${entry.version}`).trim();
    run(folder, 'tar', '-xzf', tarball, '--strip-components=1', '--no-same-owner');
    for (const name of [tarball, ...(entry.remove ?? [])])
      fs.rmSync(path.join(folder, name), { recursive: true, force: true });
    editManifest(folder, { scripts: { test: entry.test }, devDependencies: undefined });
    install(folder, entry.install ?? []);
  });

export const copyOf = (source) => (root) => fs.cpSync(source, root, { recursive: true, verbatimSymlinks: true });

/** Runs `use` on a project that `fill` writes into a temporary folder. */
export function inScratch(fill, use) {
  const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-measure-')));
  try {
    const root = path.join(parent, 'project');
    fs.mkdirSync(root);
    fill(root);
    return use(root);
  } finally {
    fs.rmSync(parent, { recursive: true, force: true });
  }
}
