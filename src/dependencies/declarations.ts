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

  /** What the compiler knows of a specifier. */
  of(from: string, specifier: string): Pick<View, 'types' | 'hiddenTypes'> {
    const { resolver } = this.project;
    const seen = this.seenDeclaration(from, specifier);
    const file = seen ?? resolver.declarationOf(from, specifier, false);
    const types = once((): Typings => ({
      ...this.typingsIn(file),
      isModule: seen !== undefined && this.isModule(seen),
      meaningOf: (name) => (file === undefined ? undefined : this.meaningsBehind(file).get(name)),
    }));
    return { types, hiddenTypes: seen ? undefined : file };
  }

  /** Whether the compiler takes a declaration file for an ES module's. */
  readonly isModule = (file: string): boolean =>
    (formatLetterOf(file) || this.manifestAround(file).type)?.startsWith('m') === true;

  private seenDeclaration(from: string, specifier: string): string | undefined {
    const { resolver } = this.project;
    const [name, found] = [packageNameOf(specifier), resolver.declarationOf(from, specifier, true)];
    // For a path that has no declarations, the resolver may give the package's own, or those of its `@types`.
    if (
      name !== specifier &&
      /\/@types\/[^/]+\/index\.d\.ts$/.test(found?.replaceAll(path.sep, '/') ?? '') &&
      !/\/index(\.js)?$/.test(specifier)
    )
      return undefined;
    const isPackages = found !== undefined && name !== specifier && found === resolver.declarationOf(from, name, true);
    return isPackages && !this.manifestAround(found).exports ? resolver.declarationOf(from, specifier, false) : found;
  }

  private readonly typingsIn = memoize((file: string | undefined) =>
    readTypings(file && this.project.files.read(file)),
  );

  private readonly meaningsBehind = memoize((file: string) => meaningsIn(this.project.files, file));
}
