// What tools do with a whole package. A claim, in contrast, is about files.
import type { ToolRef, Reason } from './claims.js';
import type { Finding } from './diagnostics/catalog.js';

/** A bundler builds the package, so what Node does not reach there is not for Node. */
export interface Bundler {
  /**
   * The package's entry is only for the bundler, as with React Native. It is no library's, and Node does not run it.
   */
  ownsEntry?: boolean;
  /** It resolves specifiers without an extension, even under `"type": "module"`. Vite and webpack 4 do. */
  isLoose?: boolean;
}

/** A place that fixes the Node version, such as `FROM node:18` or `.nvmrc`. */
export interface NodePin {
  by: ToolRef;
  /** `20`, `20.11` or `20.11.1`. A short one stands for its newest release. */
  version: string;
  /** A Docker image that gets the files without their package.json, and so without its `type`. */
  lacksManifest?: boolean;
}

/** What one tool says of a package. */
export interface PackageFacts {
  /** It runs the TypeScript where that lies, without a build, as ts-node and Jest do. */
  runsSources?: boolean | undefined;
  /** It compiles each TypeScript file alone and cannot tell which names are types, as esbuild and swc do. */
  compilesAlone?: boolean | undefined;
  bundler?: Bundler;
  /** It resolves names by the `baseUrl` of the tsconfig, as tsconfig-paths does. */
  readsBaseUrl?: boolean;
  pinsNode?: Omit<NodePin, 'by'>;
  /** It does not work under `"type": "module"`, as Gatsby does not, so the package is left as it is. */
  forbids?: Reason;
  /**
   * A folder inside a package needs its own `"type": "commonjs"`: webpack writes CommonJS there under `.js` names, or
   * Lambda deploys it without the package.json above it.
   */
  needsOwnType?: boolean;
}

/** What all the tools have said of one package. */
export interface PackageUse {
  folder: string;
  runsSources: boolean;
  compilesAlone: boolean;
  bundler: Bundler | undefined;
  /** The name of a tool that reads `baseUrl`. */
  baseUrlTool: string | undefined;
  nodePins: readonly NodePin[];
  /** Why tools rule out `"type": "module"`. */
  bans: readonly Finding[];
  /** The tools for which the folder needs a `"type": "commonjs"` of its own. */
  ownTypeFor: readonly ToolRef[];
}

const UNUSED = {
  runsSources: false,
  compilesAlone: false,
  bundler: undefined,
  baseUrlTool: undefined,
  nodePins: [],
  bans: [],
  ownTypeFor: [],
};

/** Collects what the tools say of each package, by its folder. */
export class PackageUses {
  private readonly byFolder: Map<string, PackageUse>;

  /** Starts with a copy of `earlier`. */
  constructor(earlier?: PackageUses) {
    this.byFolder = new Map(earlier?.byFolder);
  }

  get all(): PackageUse[] {
    return [...this.byFolder.values()];
  }

  of({ folder }: { folder: string }): PackageUse {
    return this.byFolder.get(folder) ?? { ...UNUSED, folder };
  }

  readonly describe = (by: ToolRef, folder: string, facts: PackageFacts): void => {
    const old = this.of({ folder });
    const { bundler, pinsNode, forbids } = facts;
    this.byFolder.set(folder, {
      folder,
      runsSources: old.runsSources || facts.runsSources === true,
      compilesAlone: old.compilesAlone || facts.compilesAlone === true,
      bundler: bundler ? { ...bundler, ownsEntry: [old.bundler, bundler].some((it) => it?.ownsEntry) } : old.bundler,
      baseUrlTool: old.baseUrlTool ?? (facts.readsBaseUrl ? by.tool : undefined),
      nodePins: pinsNode ? [...old.nodePins, { ...pinsNode, by }] : old.nodePins,
      bans: forbids ? [...old.bans, { tool: by.tool, ...forbids, file: by.file }] : old.bans,
      ownTypeFor: facts.needsOwnType ? [...old.ownTypeFor, by] : old.ownTypeFor,
    });
  };
}
