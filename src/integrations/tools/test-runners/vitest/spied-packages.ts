// Keeps spies on packages and builtins working after a move from Jest. There, `jest.spyOn(os, 'hostname')` also reached
// a source with `import { hostname } from 'os'`. Under Vitest that source would get the real function, and a package's
// namespace takes no spy at all. So the suite gets a `vi.mock` of the package.
import { bindingOf, endOf, insideCasts } from '../../../../analyze/syntax/nodes.js';
import type { Edge } from '../../../../model/plan.js';
import type { Edit } from '../../../../model/text.js';
import { groupBy } from '../../../../support/collections.js';
import { insert } from '../../../../text/edits.js';
import { lineTail } from '../../../../text/layout.js';
import { quoted } from '../../../../text/style.js';
import { keyOf } from '../../../mocks/reach.js';
import { type MovedFile, viCallsIn } from './moved-file.js';
import { mocksIn } from './moved-suites.js';

interface Spy {
  specifier: string;
  variable: string;
  isOnNamespace: boolean;
  name: string;
}

/** Each `vi.spyOn(os, 'hostname')` whose object is a default or namespace import. */
function spiesIn({ tree }: MovedFile): Spy[] {
  return viCallsIn(tree, /^spyOn$/).flatMap(
    ({
      node: {
        arguments: [object, key],
      },
      scope,
    }) => {
      const binding = object && bindingOf(insideCasts(object), scope);
      const statement =
        binding?.kind === 'import' ? tree.statements[binding.declarations[0]?.statement ?? -1]?.node : undefined;
      const clause =
        statement?.type === 'ImportDeclaration'
          ? statement.specifiers.find(({ local }) => local.name === binding?.name)
          : undefined;
      if (statement?.type !== 'ImportDeclaration' || !clause || clause.type === 'ImportSpecifier') return [];
      const name = key?.type === 'StringLiteral' ? key.value : '';
      return {
        specifier: statement.source.value,
        variable: clause.local.name,
        isOnNamespace: clause.type === 'ImportNamespaceSpecifier',
        name,
      };
    },
  );
}

/**
 * Whether a source now gets `name` as a named export. `const { hostname } = require('os')` does not count: it took its
 * copy before any spy was set.
 */
const takesByName = ({ load: { clause, use }, view }: Edge, name: string): boolean =>
  clause
    ? clause.bindings.some(
        (it) =>
          (it.imported === name && view?.has(name) !== false) || (it.imported === '*' && view?.whole !== 'default'),
      )
    : view?.whole === 'namespace' && use.reads.includes(name);

/**
 * For a spy on a namespace, the mock is a copy, which can be written to. Otherwise each spied name calls through to the
 * default export, where the spy is.
 */
function factoryFor(spies: [Spy, ...Spy[]], importers: Edge[], { style, module }: MovedFile): string | undefined {
  const [{ specifier, variable }] = spies;
  const original = `await importOriginal${module.typed ? `<typeof import(${quoted(specifier, style)})>` : ''}()`;
  if (spies.some(({ isOnNamespace }) => isOnNamespace)) return `async (importOriginal) => ({ ...(${original}) })`;
  const names = [...new Set(spies.map(({ name }) => name))].filter(
    (name) => name && importers.some((it) => takesByName(it, name)),
  );
  const wrappers = names.map(
    (name) =>
      `${name}: (...args${module.typed ? ': unknown[]' : ''}) => Reflect.apply(${variable}.${name}, ${variable}, args)`,
  );
  const lines = [`...(${original})`, ...wrappers].map((it) => style.eol + style.indent + it);
  return names.length > 0 ? `async (importOriginal) => ({${lines.join(',')}${style.eol}})` : undefined;
}

export function spiedPackageEdits(file: MovedFile): Edit[] {
  const { module, tree, style, loads } = file;
  const lastImport = tree.statements.findLast(({ node }) => node.type === 'ImportDeclaration');
  const mocks = [...groupBy(spiesIn(file), ({ specifier }) => specifier)].flatMap(([specifier, spies]) => {
    const own = module.edges.find(({ load, to }) => !to && !load.mockKind && load.specifier === specifier);
    if (!own || mocksIn(module).some((it) => keyOf(it) === keyOf(own))) return [];
    const factory = factoryFor(
      spies as [Spy],
      loads.filter((it) => keyOf(it) === keyOf(own) && it.from !== module),
      file,
    );
    return factory === undefined ? [] : `vi.mock(${quoted(specifier, style)}, ${factory})${style.semicolon}`;
  });
  if (!lastImport || mocks.length === 0) return [];
  const lines = ['', '', '// Lets the spies below reach the code that imports these by name.', ...mocks];
  return [insert(lineTail(tree.text, endOf(lastImport.node)) ?? endOf(lastImport.node), lines.join(style.eol))];
}
