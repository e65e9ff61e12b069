import type { ImportBinding } from '../../src/model/facts/index.js';
import type { Edge } from '../../src/model/plan.js';
import { isReadByMetadata } from '../../src/model/typed-names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { replace } from '../../src/text/edits.js';
import { type Pair, printMember, printRecord } from '../../src/text/print.js';
import { lacksDefaultType, type Route } from './interop.js';

/**
 * Declares the names that an import can no longer take directly: `import { A } from 'pkg'` becomes a default import,
 * followed by `const { A } = pkg` for the value and `type A = pkg.A` for the type.
 */
export class ClauseMembers {
  private readonly file: SourceFile;
  private readonly edge: Edge;
  /** Receives the declarations. */
  private readonly setup: string[];

  constructor(file: SourceFile, edge: Edge, setup: string[]) {
    this.file = file;
    this.edge = edge;
    this.setup = setup;
  }

  /**
   * `value` is the code that reads the whole module, `types` the code that names it in a type, and `variable` the
   * variable that holds it.
   */
  declare(routes: [ImportBinding, Route][], value: string, types: string, variable = value): void {
    const values: Pair[] = [];
    for (const [binding, route] of routes) {
      if (route.by === 'itself' || (route.by === 'whole' && binding.local === variable)) continue;
      const type = route.by === 'whole' ? types : `${types}.${route.by === 'member' ? route.name : 'default'}`;
      const whole = route.by === 'member' && value === types ? value : undefined;
      // A compiler that sees one file at a time takes a name with both `const A` and `type A` for a mere type in
      // decorator metadata. So annotations say `pkg.A`.
      const inlinesType = whole !== undefined && binding.usedAsValue && isReadByMetadata(this.edge, binding);
      if (this.isDefaultOfPackage(binding, route)) this.takeEitherDefault(binding, value);
      else if (route.by === 'member') values.push(...this.takeMember(binding, route.name, whole, inlinesType));
      else this.takeWhole(binding, route, value, type);
      this.takeType(binding, type, inlinesType);
    }
    this.declareValues(values, value);
  }

  /**
   * `import pkg from 'pkg'` in TypeScript, where today's CommonJS release has the value under `default` and a later ES
   * release will not. The `defaultOf` helper works with both.
   */
  private isDefaultOfPackage({ imported, usedAsValue, typeReferences }: ImportBinding, route: Route): boolean {
    const { target, from, how, view } = this.edge;
    const isDefault = route.by === 'member' ? route.name === 'default' : route.by === 'either' || route.by === 'cast';
    const isPlain = usedAsValue && typeReferences.length === 0 && how === 'import' && !view?.changes?.('default');
    return (
      from.typed &&
      !from.host.hasOldCompiler &&
      target?.kind === 'outside' &&
      imported === 'default' &&
      isDefault &&
      isPlain
    );
  }

  private takeEitherDefault({ local }: ImportBinding, value: string): void {
    const { file } = this;
    const { eol, indent, semicolon } = file.style;
    const name = file.names.once('defaultOf', ['defaultOf']);
    const lines = [
      '// Node gives all the exports of a CommonJS package as its default import, and the real default of an ES one.',
      `function ${name}<T>(it: T): T extends { default: infer D } ? D : T {`,
      `${indent}return ((it as { default?: unknown }).default ?? it) as never${semicolon}`,
      '}',
    ];
    file.header.addHelper(lines.join(eol));
    this.setup.push(`const ${local} = ${name}(${value})`);
  }

  private declareValues(values: Pair[], value: string): void {
    const { file } = this;
    const [only] = values;
    if (!only) return;
    const isSingle = values.length === 1 && only[0] !== only[1];
    this.setup.unshift(
      isSingle
        ? `const ${only[1]} = ${printMember(value, only[0], file.style)}`
        : `const ${printRecord(values, file.style)} = ${value}`,
    );
  }

  /** Gives the member and its variable, or nothing if the code needs no variable for it. */
  private takeMember(
    { local, usedAsValue, references, typeReferences }: ImportBinding,
    name: string,
    whole: string | undefined,
    inlinesType: boolean,
  ): Pair[] {
    const { file } = this;
    // Only decorator metadata uses the value, and it will read the `pkg.A` that `takeType` writes in annotations.
    if (
      whole &&
      references?.length === 0 &&
      typeReferences.every(({ query }) => !query) &&
      (inlinesType || typeReferences.some(({ complex }) => complex))
    )
      return [];
    if (!whole || !references || !this.edge.view?.changes?.(name)) return usedAsValue ? [[name, local]] : [];
    // Compiled code read `pkg.a` at each use, and so saw the member being replaced. A `const` copy would not.
    file.editAll(
      references.map((it) => replace(it, (it.shorthand ? `${local}: ` : '') + printMember(whole, name, file.style))),
    );
    return [];
  }

  private takeWhole({ local, usedAsValue }: ImportBinding, { by }: Route, value: string, type: string): void {
    if (by === 'either' && usedAsValue) this.setup.push(`const ${local} = ${this.eitherOf(value, type)}`);
    else if (usedAsValue)
      this.setup.push(`const ${local} = ${value}${by === 'cast' ? ` as unknown as typeof ${type}` : ''}`);
  }

  /** `pkg.default ?? pkg`, which works whether or not the loader has unwrapped `default` already. */
  private eitherOf(value: string, type: string): string {
    const { from, view } = this.edge;
    // Babel before 7.8, webpack 4 and many lint settings do not parse `??`.
    const or = from.typed && !from.host.hasOldCompiler ? '??' : '||';
    const either = `${value}.default ${or} ${value}`;
    if (!from.typed) return either;
    return view && lacksDefaultType(view)
      ? `(${value} as { default?: typeof ${value} }).default ${or} ${value}`
      : `(${either}) as typeof ${type}`;
  }

  /** Declares `type A = pkg.A`. Where an alias cannot serve, as for `A<T>` or `A.B`, writes `pkg.A` at each use. */
  private takeType({ local, usedAsValue, typeReferences }: ImportBinding, type: string, inlinesType: boolean): void {
    const references = typeReferences.filter(({ query }) => !query || !usedAsValue);
    if (inlinesType || references.some(({ complex }) => complex))
      this.file.editAll(references.map((reference) => replace(reference, type)));
    else if (references.length > 0) this.setup.push(`type ${local} = ${type}`);
  }
}
