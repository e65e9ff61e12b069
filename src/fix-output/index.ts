// The `fix-output` command, which edits a build's output and leaves the sources alone.
import type { Finding } from '../model/diagnostics/catalog.js';
import { buildReport, type ReportInput } from '../report/build.js';
import type { Outcome } from '../report/outcome.js';
import type { FileChange } from '../model/changes.js';
import { applyEdits } from '../text/edits.js';
import { setJsonValue } from '../text/json.js';
import { foldersAbove, inFolder } from '../support/paths.js';
import { changeFor, write } from './changes.js';
import { OutputFolder } from './folder.js';
import { isCommonJs, obstaclesIn, type OutputFile, planRenames, readModules } from './modules.js';
import { OutputResolver } from './resolve.js';
import { type Rewritten, updateSourceMap } from './source-maps.js';
import { specifierEdits } from './specifiers.js';

export interface FixOutputOptions {
  cwd?: string;
  /** `mjs` renames the files. Otherwise the folder gets a package.json with `"type": "module"`. */
  ext?: 'js' | 'mjs';
  dryRun?: boolean;
}

/** Makes a compiler's ESM output loadable by Node: adds extensions and JSON attributes, and updates source maps. */
export async function fixOutput(
  dir: string,
  { cwd = process.cwd(), ext, dryRun }: FixOutputOptions = {},
): Promise<Outcome> {
  const folder = new OutputFolder(cwd, dir);
  const files = readModules(folder, dir);
  const findings = files.flatMap((file) => obstaclesIn(file, ext));
  const renames = ext === 'mjs' ? planRenames(files) : new Map<string, string>();
  // An `a.mjs` beside a new `a.js` is left from an earlier run, and is about to be overwritten.
  const stale = new Set(renames.values());
  const current = files.filter(({ path }) => !stale.has(path));
  const resolver = new OutputResolver(folder, renames);
  const rewritten = current.flatMap((file) =>
    rewrite(folder, file, renames.get(file.path) ?? file.path, resolver, findings),
  );
  const changes = [...rewritten, ...(ext === 'mjs' ? [] : markerPackageJson(folder))].flatMap((file) =>
    changeFor(folder, file),
  );
  if (!dryRun) await write(folder, changes, rewritten);
  const originalText = (path: string): string | undefined => folder.read(path);
  const report = buildReport({
    modules: listModules(current, changes),
    changes,
    findings,
    nextSteps: [],
    written: !dryRun,
    originalText,
  });
  return { report, root: folder.root, changes, originalText };
}

function rewrite(
  folder: OutputFolder,
  file: OutputFile,
  newPath: string,
  resolver: OutputResolver,
  findings: Finding[],
): Rewritten[] {
  const { path, text, facts } = file;
  const edits = facts.failure ? [] : specifierEdits(file, resolver, findings);
  if (edits.length === 0 && newPath === path) return [];
  const map = updateSourceMap(folder, { path, newPath, text }, edits);
  return [
    { path, newPath, text: applyEdits(text, map.comment ? [...edits, map.comment] : edits) },
    ...(map.file ? [map.file] : []),
  ];
}

/**
 * Sets `"type": "module"` in the folder's own package.json, unless the nearest one says so already: a second
 * package.json would hide the `imports` and `sideEffects` of the first.
 */
function markerPackageJson(folder: OutputFolder): Rewritten[] {
  const path = inFolder(folder.path, 'package.json');
  const nearest = foldersAbove(path).find((above) => folder.bytes(inFolder(above, 'package.json')));
  if (nearest !== undefined && folder.typeOf(nearest) === 'module') return [];
  return [{ path, newPath: path, text: setJsonValue(folder.read(path) ?? '', ['type'], 'module') }];
}

function listModules(files: readonly OutputFile[], changes: readonly FileChange[]): ReportInput['modules'] {
  const newPaths = new Map(changes.map(({ path, newPath }) => [path, newPath]));
  return files.map((file) => ({
    path: file.path,
    newPath: newPaths.get(file.path) ?? file.path,
    rung: isCommonJs(file) ? 3 : 1,
  }));
}
