// Reads every package.json of the project, and finds the one that governs a file.
import { readYamlSettings } from '../formats/settings/yaml.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { EsmshiftError } from '../model/errors.js';
import type { ProjectFiles } from '../model/files.js';
import type { Package } from '../model/package.js';
import { isObject, stringsIn } from '../support/json-values.js';
import { fixtureFolderOf, folderOf, inFolder, testDataFolderOf } from '../support/paths.js';
import { parseJson } from '../text/json.js';
import { globMatcher } from './globs.js';

const PNPM_WORKSPACES = 'pnpm-workspace.yaml';

/** Matches the folders that the root lists in `workspaces`, or in pnpm-workspace.yaml. */
function workspaceMatcher(files: ProjectFiles, { manifest: { workspaces } }: Package): (folder: string) => boolean {
  const text = files.read(PNPM_WORKSPACES);
  const forPnpm = (text && readYamlSettings(PNPM_WORKSPACES, text)?.get('packages')?.texts) || [];
  const globs = [
    ...stringsIn(isObject(workspaces) ? workspaces.packages : workspaces).map(([, glob]) => glob),
    ...forPnpm,
  ];
  const matchers = globs
    .filter((glob) => !glob.startsWith('!'))
    .map((glob) => [glob, globMatcher(inFolder(glob) || '.')] as const);
  // `packages/**` also matches test fixtures that have a package.json, and those are not workspaces.
  const isSample = (folder: string): boolean =>
    (fixtureFolderOf(`${folder}/`) ?? testDataFolderOf(`${folder}/`)) !== undefined;
  const excluded = globs.filter((glob) => glob.startsWith('!')).map((glob) => globMatcher(inFolder(glob.slice(1))));
  return (folder) =>
    !excluded.some((matches) => matches(folder)) &&
    matchers.some(([glob, matches]) => matches(folder) && !(glob.includes('**') && isSample(folder)));
}

export class Packages {
  readonly all: Package[];
  readonly findings: Finding[] = [];
  private readonly byFolder = new Map<string, Package>();
  private readonly root: Package;
  private isListed: (folder: string) => boolean = () => false;

  constructor(files: ProjectFiles) {
    const nested = files.paths.filter((path) => path.endsWith('/package.json'));
    this.root = this.read(files, '');
    if (nested.length > 0) this.isListed = workspaceMatcher(files, this.root);
    this.all = [this.root, ...nested.map((path) => this.read(files, folderOf(path)))];
    for (const it of this.all) this.byFolder.set(it.folder, it);
  }

  /** The package whose `type` decides a file's format. */
  of(path: string): Package {
    return this.around(folderOf(path));
  }

  /** The package of a folder: its own, or the nearest one above. */
  around(folder: string): Package {
    let found = this.byFolder.get(folder);
    if (!found) this.byFolder.set(folder, (found = folder === '' ? this.root : this.around(folderOf(folder))));
    return found;
  }

  private read(files: ProjectFiles, folder: string): Package {
    const path = inFolder(folder, 'package.json');
    const text = files.read(path);
    try {
      const manifest: unknown = text === undefined ? {} : parseJson(text, path);
      if (!isObject(manifest)) throw new EsmshiftError(`${path} does not hold a JSON object.`);
      // Old plugin manifests have a string or an array as `dependencies`. Only `bundleDependencies` should be one.
      for (const key of Object.keys(manifest))
        if (/ependencies$/.test(key) && !/^bundle/.test(key) && !isObject(manifest[key])) delete manifest[key];
      const isFormatMarker = folder !== '' && manifest.type === 'commonjs' && Object.keys(manifest).length === 1;
      return { folder, path, manifest, exists: text !== undefined, isFormatMarker, isWorkspace: this.isListed(folder) };
    } catch (error) {
      if (folder === '' || !(error instanceof EsmshiftError)) throw error;
      this.findings.push({ code: 'package-unreadable', file: path });
      return { folder, path, manifest: {}, exists: true, isFormatMarker: true, isWorkspace: false };
    }
  }
}
