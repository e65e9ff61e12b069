import path from 'node:path';
import type { Typings, View } from '../model/graph.js';
import type { Manifest } from '../model/package.js';
import type { Project } from '../project/index.js';
import { memoize } from '../support/collections.js';
import { once } from '../support/lazily.js';
import { formatLetterOf, packageNameOf } from '../support/paths.js';
import { meaningsIn, readTypings } from './typings.js';

/** Finds the declaration files of installed packages, and reads each once. */
export class Declarations {
  private readonly project: Project;
  private readonly manifestAround: (file: string) => Manifest;

  constructor(project: Project, manifestAround: (file: string) => Manifest) {
    this.project = project;
    this.manifestAround = manifestAround;
  }

  /** The types that tsc finds for a specifier. `hiddenTypes` is a declaration file that `exports` hides from it. */
  of(from: string, specifier: string): Pick<View, 'types' | 'hiddenTypes'> {
    const { resolver } = this.project;
    const visible = this.visibleDeclaration(from, specifier);
    const file = visible ?? resolver.declarationOf(from, specifier, false);
    const types = once((): Typings => ({
      ...this.typingsIn(file),
      isModule: visible !== undefined && this.isModule(visible),
      meaningOf: (name) => (file === undefined ? undefined : this.meaningsBehind(file).get(name)),
    }));
    return { types, hiddenTypes: visible ? undefined : file };
  }

  /** Whether tsc treats a declaration file as an ES module: it is a `.d.mts`, or a `.d.ts` under `"type": "module"`. */
  readonly isModule = (file: string): boolean =>
    (formatLetterOf(file) || this.manifestAround(file).type)?.startsWith('m') === true;

  /** The declaration file that tsc finds when it obeys `exports`. */
  private visibleDeclaration(from: string, specifier: string): string | undefined {
    const { resolver } = this.project;
    const [name, found] = [packageNameOf(specifier), resolver.declarationOf(from, specifier, true)];
    // For a subpath that has no declarations, oxc-resolver may wrongly give the main ones of the package or its
    // `@types`.
    if (
      name !== specifier &&
      /\/@types\/[^/]+\/index\.d\.ts$/.test(found?.replaceAll(path.sep, '/') ?? '') &&
      !/\/index(\.js)?$/.test(specifier)
    )
      return undefined;
    const isMainDeclaration =
      found !== undefined && name !== specifier && found === resolver.declarationOf(from, name, true);
    return isMainDeclaration && !this.manifestAround(found).exports
      ? resolver.declarationOf(from, specifier, false)
      : found;
  }

  private readonly typingsIn = memoize((file: string | undefined) =>
    readTypings(file && this.project.files.read(file)),
  );

  private readonly meaningsBehind = memoize((file: string) => meaningsIn(this.project.files, file));
}
