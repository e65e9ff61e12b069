// Reads from a dependency's `.d.ts` files which of its exports are types and which are values.
import path from 'node:path';
import type * as t from '@babel/types';
import { declaredBy, esmExportsOf } from '../analyze/exports/declared.js';
import { MAX_FILE_SIZE } from '../analyze/index.js';
import { nameOf } from '../analyze/syntax/nodes.js';
import { parseSource } from '../analyze/syntax/parse.js';
import type { EsmExports } from '../model/facts/index.js';
import type { ProjectFiles } from '../model/files.js';
import type { Typings } from '../model/graph.js';
import { groupBy } from '../support/collections.js';
import { reachable } from '../support/graphs.js';

const UNKNOWN: Typings = { form: 'none', hasDefault: false, types: [], values: [], classes: [] };

const isClass = ({ type }: t.Node): boolean => type === 'ClassDeclaration' || type === 'TSEnumDeclaration';

/** What a package's declaration file exports. */
export function readTypings(text: string | undefined): Typings {
  if (text === undefined) return UNKNOWN;
  const parsed = text.length > MAX_FILE_SIZE ? undefined : parseSource('index.d.ts', text);
  const statements = parsed && 'ast' in parsed ? statementsOf(parsed.ast.program.body) : [];
  if (statements.some(({ type }) => type === 'TSExportAssignment'))
    return { ...UNKNOWN, form: 'equals', ...namesInside(text) };
  const { names, types, locals } = esmExportsOf(statements);
  const declarations = statements.flatMap((it) => ('declaration' in it ? (it.declaration ?? []) : it));
  const classes = new Set(declarations.filter(isClass).flatMap(declaredBy));
  // The compiler inlines a `const enum`, and nothing of it is there to import.
  const inlined = new Set(declarations.filter((it) => it.type === 'TSEnumDeclaration' && it.const).flatMap(declaredBy));
  const isAnonymousClass = statements.some((it) => it.type === 'ExportDefaultDeclaration' && isClass(it.declaration));
  const declared = new Set(declarations.flatMap(declaredBy));
  const own = locals.filter(([name, local]) => !types.includes(name) && !inlined.has(local));
  return {
    form: 'esm',
    hasDefault: names.includes('default'),
    defaultAs: otherNameOfDefault(statements, locals),
    types,
    values: [...new Set(own.flatMap(([name, local]) => (name !== 'default' && declared.has(local) ? name : [])))],
    classes: [
      ...new Set([
        ...own.flatMap(([name, local]) => (classes.has(local) ? name : [])),
        ...(isAnonymousClass ? ['default'] : []),
      ]),
    ],
  };
}

/** With `export = lib`, the names are inside `declare namespace lib { … }`. This scans the text for them. */
function namesInside(text: string): Pick<Typings, 'types' | 'classes'> {
  const after = (keywords: string): string[] =>
    [...text.matchAll(new RegExp(`^\\s*(?:export |declare |abstract )*(?:${keywords}) (\\w+)`, 'gm'))].map(
      ([, name = '']) => name,
    );
  const values = new Set(after('class|enum|const|let|var|function|namespace'));
  return { types: [...new Set(after('interface|type'))].filter((it) => !values.has(it)), classes: after('class|enum') };
}

/** `Pool` for `export default Pool; export { Pool }`, also where both are re-exported from another file. */
function otherNameOfDefault(statements: t.Statement[], locals: EsmExports['locals']): string | undefined {
  const passedOn = statements.flatMap((it) =>
    it.type === 'ExportNamedDeclaration' && it.source && it.exportKind !== 'type'
      ? it.specifiers.flatMap((one) =>
          one.type === 'ExportSpecifier' ? [[nameOf(one.exported), `${it.source?.value} ${one.local.name}`]] : [],
        )
      : [],
  );
  const all = [...locals, ...passedOn];
  const local = all.find(([name]) => name === 'default')?.[1];
  return all.find(([name, it]) => it === local && name !== 'default')?.[0];
}

/** Older packages wrap everything in `declare module 'name' { … }`. */
function statementsOf(body: t.Statement[]): t.Statement[] {
  if (body.some(({ type }) => /^(Export|Import|TSExport)/.test(type))) return body;
  const wrapper = body.find((it) => it.type === 'TSModuleDeclaration' && it.id.type === 'StringLiteral');
  return wrapper?.type === 'TSModuleDeclaration' && wrapper.body?.type === 'TSModuleBlock' ? wrapper.body.body : body;
}

const MOST_FILES = 200;
/** `/// <reference path="a.d.ts" />` and `export … from './a'`. */
const TAKES_IN = /<reference path=['"]([^'"]+)|^\s*export (?!type )[^'";]*from ['"](\.[^'"]*)/gm;
/** A declaration such as `export interface Options`, or a property such as `Schema: …`. */
const DECLARES =
  /^\s*(?:export |declare |abstract |readonly )*(?:(class|const|let|var|function|enum|namespace|interface|type) )?([A-Z]\w*)\b(:?)/gm;

/**
 * Whether each capitalized name is a value or only a type, in a declaration file and those that it references or
 * re-exports. Undefined where the text does not tell.
 */
export function meaningsIn(
  files: Pick<ProjectFiles, 'read'>,
  entry: string,
): Map<string, 'value' | 'type' | undefined> {
  let steps = 0;
  const matches = (file: string, pattern: RegExp): RegExpExecArray[] => [...(files.read(file) ?? '').matchAll(pattern)];
  const behind = reachable([entry], (file) =>
    (steps++ < MOST_FILES ? matches(file, TAKES_IN) : []).flatMap(([, referred, specifier]) => {
      const stem = path.join(path.dirname(file), referred ?? specifier ?? '').replace(/\.(js|d\.ts)$/, '');
      return [`${stem}.d.ts`, path.join(stem, 'index.d.ts')].find((it) => files.read(it) !== undefined) ?? [];
    }),
  );
  const declarations = [...behind]
    .flatMap((file) => matches(file, DECLARES))
    .filter(([, keyword, , colon]) => keyword ?? colon);
  return new Map(
    [...groupBy(declarations, ([, , name = '']) => name)].map(([name, all]) => {
      // A namespace may hold only types, and a property may belong to the exported value, so neither one decides.
      const keywords = all.map(([, keyword = 'property']) => keyword);
      if (keywords.some((it) => /^(class|const|let|var|function|enum)$/.test(it))) return [name, 'value'];
      return [name, keywords.every((it) => it === 'interface' || it === 'type') ? 'type' : undefined];
    }),
  );
}
