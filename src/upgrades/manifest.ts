// Reads and edits the dependencies in a package.json.
import { semver } from '../project/tsconfig/libraries.js';
import { declaredRange, type Manifest, type Package } from '../model/package.js';
import type { Layout } from '../project/index.js';
import { compareText, groupBy } from '../support/collections.js';
import { inFolder } from '../support/paths.js';
import { parseJson, removeJsonValue, setJsonValue } from '../text/json.js';
import type { Upgrade } from './types.js';

const FIELDS = ['dependencies', 'optionalDependencies', 'devDependencies'] as const;

export const rangesIn = (manifest: Manifest, field: string): Record<string, string> =>
  (manifest[field] ?? {}) as Record<string, string>;

export const declaresAtAll = ({ manifest }: Package, name: string): boolean =>
  FIELDS.some((field) => name in rangesIn(manifest, field));

/** The package whose package.json declares a tool for `pkg`: `pkg` itself, or the project's root. */
export function declaringPackageOf({ packages }: Layout, pkg: Package, name: string): Package {
  const root = packages.around('');
  return declaredRange(pkg, name) === undefined && (declaredRange(root, name) !== undefined || pkg.isFormatMarker)
    ? root
    : pkg;
}

/** Whether it is a dev dependency with a plain range. `catalog:`, a git URL and a shipped dependency are left alone. */
export const isOursToChange = ({ manifest }: Package, name: string): boolean =>
  manifest.dependencies?.[name] === undefined &&
  semver().validRange(manifest.devDependencies?.[name] ?? 'none') !== null;

export const idIn = ({ folder }: Package, name: string): string => (folder === '' ? name : `${name} in ${folder}`);

/** An upgrade's `id`, `folder` and `summary`. Outside the root, the id and the summary name the folder. */
export const identityOf = (
  pkg: Package,
  name: string,
  summary: string,
): Pick<Upgrade, 'id' | 'folder' | 'summary'> => ({
  id: idIn(pkg, name),
  folder: pkg.folder,
  summary: pkg.folder === '' ? `${summary}.` : `${summary}, in ${pkg.folder}.`,
});

export const leastVersionOf = (range: string): string | undefined =>
  semver().validRange(range) ? semver().minVersion(range)?.version : undefined;

const prefixOf = (range: string): string | undefined => /^([\^~]?)\d+\.\d+\.\d+/.exec(range)?.[1];

/** A version as this package writes its ranges: `^1.2.3`, `~1.2.3` or `1.2.3`. */
export function inOwnStyle({ files }: Layout, pkg: Package, name: string, version: string): string {
  const own = declaredRange(pkg, name);
  const settings = ['', pkg.folder].map((folder) => files.read(inFolder(folder, '.npmrc')) ?? '').join('\n');
  const all = FIELDS.flatMap((field) => Object.values(rangesIn(pkg.manifest, field))).flatMap(
    (it) => prefixOf(String(it)) ?? [],
  );
  const usual = [...groupBy(all, (it) => it)].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
  const forNew = /^save-exact *= *true/m.test(settings) ? '' : usual;
  return ((own === undefined ? forNew : prefixOf(own)) ?? '^') + version;
}

/** Sets a range in each field that has the name. A new name goes into `home`, in its alphabetical place. */
export function withRange(text: string, name: string, range: string, home = 'devDependencies'): string {
  const manifest = parseJson(text, 'package.json') as Manifest;
  const fields = FIELDS.filter((field) => name in rangesIn(manifest, field));
  if (fields.length > 0) return fields.reduce((edited, field) => setJsonValue(edited, [field, name], range), text);
  if (!manifest[home]) return setJsonValue(text, [home], { [name]: range }, { after: ['dependencies'] });
  const earlier = Object.keys(rangesIn(manifest, home)).filter((it) => compareText(it, name) < 0);
  return setJsonValue(text, [home, name], range, earlier.length > 0 ? { after: earlier.slice(-1) } : { isFirst: true });
}

export const withoutDependency = (text: string, name: string): string =>
  FIELDS.reduce((edited, field) => removeJsonValue(edited, [field, name]), text);
