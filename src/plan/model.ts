import type { Typings } from '../dependencies/typings.js';
import type { FileFacts, Load, Member } from '../model/facts/index.js';
import type { DiagnosticCode, Finding } from '../model/diagnostics/catalog.js';
import type { NodeTarget } from '../project/node-version.js';
import type { Package } from '../project/packages.js';
import type { Target } from '../project/resolve/index.js';
import type { TsConfig } from '../project/tsconfig/index.js';
import type { Tool } from '../project/tools/records.js';

/** What the place where a file runs has to offer. */
export interface Host {
  /** False in a bundle or a browser, which have no `createRequire` and no file paths. */
  node: boolean;
  browser: boolean;
  /** What `require` gets from an ES module: the value it chooses, only its namespace, or an error. */
  requireEsm: 'value' | 'namespace' | 'none';
  dirname: boolean;
  main: boolean;
  attributes: boolean;
  topLevelAwait: boolean;
  /** `export { x as "module.exports" }` can be written. */
  stringExports: boolean;
  jest: boolean;
  /** Its compiler refuses any import of an ES module, even of a type, from a CommonJS file. */
  refusesEsmImports?: boolean;
  /** Neither Node nor Jest ever runs it. */
  onlyBundled?: boolean;
  /** TypeScript that is checked without Node's type declarations. */
  lacksNodeTypes?: boolean;
}

/** Who reaches a file, other than through the edges of the graph. */
export interface Exposure {
  /** Code that we cannot see may require or import it. */
  public: boolean;
  /** A computed require or a tool loads it. */
  loaded: boolean;
  /** The loader is a `require` in the project, which needs no named exports. */
  computed?: boolean;
  started: boolean;
  test: boolean;
  runner?: Tool;
  /** A bundler may put another file in its place, so both must offer the same. */
  swapped: boolean;
  /** It is found by a name that cannot be rewritten. A `forwarder` of that name will do, or only the `file` itself. */
  pinned?: 'forwarder' | 'file';
  /** The tool that loads it is known to use `import`. */
  onlyImported?: boolean;
  /** One of several files that a name without extension stands for. */
  byPlatform?: boolean;
  /** Jest's settings name it. */
  forJest?: boolean;
  /** A page starts it as a worker. */
  worker?: boolean;
  /** Exports that its host takes by name. */
  namesNeeded?: string[];
  /** The folder whose entries are listed to find it. */
  listedIn?: string;
}

/** The exports that a converted module gets. */
export interface Shape {
  /**
   * `forward`: it re-exports one other module. `spread`: the names of several. `merged`: ES exports that were also put
   * on a `module.exports` value.
   */
  style: 'named' | 'default' | 'forward' | 'spread' | 'merged';
  hasDefault: boolean;
  names: string[];
  /** Somebody reads the value's `name`, which an anonymous function would take from its export. */
  staysNameless?: boolean;
  /** Adds the `"module.exports"` export. */
  requireValue: boolean;
}

/** How an importer gets at what `require` used to give. */
export interface View {
  whole: 'default' | 'namespace';
  /** The name under which the whole value is exported, where that is not `default`. */
  wholeName?: string;
  /** Whether a named import gives the same as the member did. */
  has(name: string): boolean;
  /** Whether a member is replaced after loading, so that a copy of it would go stale. */
  changes?(name: string): boolean;
  /** The old value had `__esModule`, so compiled default imports took its `default` member. */
  transpiled: boolean;
  json: boolean;
  /** A package with no ES build for a bundler to prefer. */
  onlyCommonJs?: boolean;
  /** How the target's declarations export it, for an importer that is type-checked. */
  types?: Typings;
}

export interface Edge {
  from: Module;
  load: Load;
  /** The load's index in the file's facts. */
  index: number;
  target: Target | undefined;
  to: Module | undefined;
  /** For a computed specifier: the files that it may name. */
  candidates: Module[];
  /** False for what loads nothing: types, `require.resolve`, imports that the compiler drops. */
  runs: boolean;
  /** `require` stays a call: through a bridge, or in a CommonJS file. */
  how: 'import' | 'await' | 'require';
  /** Why a require got no static import. */
  cause?: Finding;
  /** A lazy require that would close a harmful cycle as an import. */
  staysLazy?: boolean;
  /** The first of several loads of a module with effects, so the import must stand here. */
  mustComeHere?: boolean;
  /** Those of `candidates` that the file names in full. */
  named?: Module[];
  /** Decorator metadata would read this import before its module has run. */
  metadataHazard?: boolean;
  view?: View;
  /** The host has its own way to this module. `importMap` holds bare names and the absolute paths that they mean. */
  provided?: { view?: View; specifier?: string; importMap?: Map<string, string> };
  /** The specifier that an alias becomes. */
  unaliased?: string;
}

export interface Module {
  path: string;
  facts: FileFacts;
  pkg: Package;
  config: TsConfig | undefined;
  typed: boolean;
  declaration: boolean;
  /** How it ran before: as CommonJS, as ES syntax that a compiler turned into CommonJS, or as an ES module. */
  origin: 'commonjs' | 'transpiled' | 'native';
  /** `open`: being migrated. `fixed`: only follows renames. `frozen`: never edited. `data`: not a module at all. */
  status: 'open' | 'fixed' | 'frozen' | 'data';
  format: 'esm' | 'commonjs';
  /** Why it stays CommonJS. */
  cause?: Finding;
  edges: Edge[];
  importers: Edge[];
  exposure: Exposure;
  host: Host;
  inCycle: boolean;
  shape?: Shape;
  /** The script that a declaration file describes, and the other way round. */
  describes?: Module;
  describedBy?: Module;
  newPath: string;
  /** An ES module takes its old name and passes everything on. */
  forwarded: boolean;
}

/** A VS Code extension. An older editor needs a CommonJS `wrapper` as its entry, and a `shim` to reach the API. */
export interface Extension {
  entry: Module;
  wrapper?: string;
  shim?: string;
}

export interface PackagePlan {
  extension?: Extension;
  /** How Jest runs its TypeScript tests: still `compiled` to CommonJS, or as ES modules. */
  jest?: 'compiled' | 'esm';
  /**
   * `type`: gets `"type": "module"`. `module`: has it already. `mjs`: converted files are renamed instead.
   * `kept`: stays as it is.
   */
  mode: 'type' | 'module' | 'mjs' | 'kept';
  node: NodeTarget;
  /** New entries for its `imports` map. */
  imports: Map<string, string>;
}

export interface Plan {
  modules: Map<string, Module>;
  packages: Map<Package, PackagePlan>;
  /** Folders that get a package.json which keeps them CommonJS. */
  boundaries: Set<string>;
  /** Undeclared names that more than one file uses. */
  sharedGlobals: Set<string>;
  findings: Finding[];
}

export const isRequireCall = ({ load }: Edge): boolean => load.kind === 'require';

/** Whether an edge is a `require` at run time, as every import of a TypeScript file that stays CommonJS is. */
export const isRequired = (edge: Edge): boolean => edge.runs && edge.how === 'require';

/** Whether an edge is, or becomes, an import declaration. */
export const isStatic = (edge: Edge): boolean => edge.runs && edge.how === 'import' && edge.load.kind !== 'dynamic';

export const targetsOf = ({ to, candidates }: Edge): Module[] => (to ? [to] : candidates);

export const usesOf = ({ load }: Edge): Load['use'][] => load.clause?.bindings.map(({ use }) => use) ?? [load.use];

/** A `require` that only a bundler runs. It gives an ES module's namespace, so we add `.default` where that is needed. */
export const isBundledRequire = (edge: Edge): boolean =>
  isRequired(edge) &&
  isRequireCall(edge) &&
  edge.from.host.onlyBundled === true &&
  edge.from.status !== 'frozen' &&
  edge.to !== undefined;

export function findingAt({ from, load }: Edge, code: DiagnosticCode, cause?: Finding): Finding {
  return { code, file: from.path, at: load.span.start, details: [load.specifier ?? ''], cause };
}

const membersByName = new WeakMap<Module, Map<string, Member>>();

/** The last definition of a name among a module's CommonJS exports. */
export function memberOf(module: Module, name: string): Member | undefined {
  let members = membersByName.get(module);
  if (!members) membersByName.set(module, (members = new Map(module.facts.exports.members.map((it) => [it.name, it]))));
  return members.get(name);
}
