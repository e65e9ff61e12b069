/** What a package's declarations say, as far as their top-level lines show. */
export interface Typings {
  /** `equals`: with `export =`. `esm`: with ES syntax. */
  form: 'none' | 'equals' | 'esm';
  hasDefault: boolean;
  /** They describe an ES module, so their default export is what an import gets. */
  isModule?: boolean;
  /** Exported names that are only types, those that are values, and those that are both. */
  types: string[];
  values: string[];
  classes: string[];
  /** The declaration file, when the package's `exports` map hides it. */
  hiddenAt?: string;
}

export function readTypings(text: string | undefined): Typings {
  const declared = (keywords: string): string[] =>
    [...(text ?? '').matchAll(new RegExp(`^export (?:declare )?(?:abstract )?(?:${keywords}) (\\w+)`, 'gm'))].map(
      ([, name = '']) => name,
    );
  const values = declared('function|const(?! enum)|let|var|class|enum');
  const named = /^export default (\w+);?$/m.exec(text ?? '')?.[1];
  const isDefaultClass = new RegExp(
    `^export default (abstract )?class( \\w+)?[ {]|\\bclass ${named ?? '$^'}[ {]`,
    'm',
  ).test(text ?? '');
  return {
    form: text === undefined ? 'none' : /^\s*export\s*=/m.test(text) ? 'equals' : 'esm',
    hasDefault: /^export default\b|\b(as |\{ ?)default\b/m.test(text ?? ''),
    types: declared('interface|type').filter((name) => !values.includes(name)),
    values,
    classes: [...declared('class|enum'), ...(isDefaultClass ? ['default'] : [])],
  };
}
