// A package of the project, and its package.json.

type Ranges = Record<string, string>;

/** The fields of package.json that matter here. Users write it, so a field may hold anything. */
export interface Manifest {
  name?: string;
  private?: boolean;
  type?: string;
  main?: string;
  engines?: Ranges;
  scripts?: Ranges;
  dependencies?: Ranges;
  devDependencies?: Ranges;
  peerDependencies?: Ranges;
  [field: string]: unknown;
}

export interface Package {
  folder: string;
  /** The path of its package.json, which a project without one does not have yet. */
  path: string;
  manifest: Manifest;
  exists: boolean;
  /** Its package.json only says `"type": "commonjs"`, or cannot be read. */
  isFormatMarker: boolean;
  /** A package above lists it among its workspaces, so it is a real one whatever its folder is called. */
  isWorkspace: boolean;
}

/** The Node versions that the output runs on, and what all of them have. */
export interface NodeTarget {
  /** As `engines.node` should say it. */
  range: string;
  attributes: boolean;
  dirname: boolean;
  requireEsm: boolean;
  main: boolean;
}

export const declaredRange = ({ manifest }: Package, name: string): string | undefined =>
  manifest.dependencies?.[name] ?? manifest.devDependencies?.[name];

export const scriptsOf = ({ manifest }: Package): [name: string, text: string][] =>
  Object.entries(manifest.scripts ?? {}).filter(([, text]) => typeof text === 'string');
