import type { ImportBinding } from '../../src/model/facts/index.js';
import type { Edge } from '../../src/model/plan.js';
import { isReadByMetadata } from '../../src/model/typed-names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { replace } from '../../src/text/edits.js';
import { type Pair, printMember, printRecord } from '../../src/text/print.js';
import { lacksDefaultType, type Route } from './interop.js';

/** Declares what an import could not take by name, as values and as types. */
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

  /** `variable` holds the whole module, and `value` reads it. */
  declare(routes: [ImportBinding, Route][], value: string, types: string, variable = value): void {
    const values: Pair[] = [];
    for (const [binding, route] of routes) {
      if (route.by === 'itself' || (route.by === 'whole' && binding.local === variable)) continue;
      const type = route.by === 'whole' ? types : `${types}.${route.by === 'member' ? route.name : 'default'}`;
      const whole = route.by === 'member' && value === types ? value : undefined;
      // A compiler of single files takes a name that is both a constant and an alias for a mere type.
      const isSpelledOut = whole !== undefined && binding.usedAsValue && isReadByMetadata(this.edge, binding);
      if (this.isDefaultOfPackage(binding, route)) this.takeEitherDefault(binding, value);
      else if (route.by === 'member') values.push(...this.takeMember(binding, route.name, whole, isSpelledOut));
      else this.takeWhole(binding, route, value, type);
      this.takeType(binding, type, isSpelledOut);
    }
    this.declareValues(values, value);
  }

  /** `import chalk from 'chalk'`, where today's CommonJS release has the value behind `default` and an ES release will not. */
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

  /** Gives the member and its variable, if it needs one. */
  private takeMember(
    { local, usedAsValue, references, typeReferences }: ImportBinding,
    name: string,
    whole: string | undefined,
    isSpelledOut: boolean,
  ): Pair[] {
    const { file } = this;
    // Only metadata reads it, and does so through the name that such a type is about to get.
    if (
      whole &&
      references?.length === 0 &&
      typeReferences.every(({ query }) => !query) &&
      (isSpelledOut || typeReferences.some(({ complex }) => complex))
    )
      return [];
    if (!whole || !references || !this.edge.view?.changes?.(name)) return usedAsValue ? [[name, local]] : [];
    // The compiler read the member at each use, and so saw it being replaced.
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

  private takeType({ local, usedAsValue, typeReferences }: ImportBinding, type: string, isSpelledOut: boolean): void {
    const references = typeReferences.filter(({ query }) => !query || !usedAsValue);
    if (isSpelledOut || references.some(({ complex }) => complex))
      this.file.editAll(references.map((reference) => replace(reference, type)));
    else if (references.length > 0) this.setup.push(`type ${local} = ${type}`);
  }
}
