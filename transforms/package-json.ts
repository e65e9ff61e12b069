// Renames files, updates the specifiers that name them, and adds forwarders, `.cjs` entries and the package.json of
// each folder that stays CommonJS. The fields of existing package.json files are edited by an integration.
import { posix } from 'node:path';
import { FORWARDER_NOTE } from '../src/model/facts/index.js';
import { isRenamed, type Module } from '../src/model/plan.js';
import { forwardsValue } from '../src/model/queries.js';
import type { Edit, Style } from '../src/model/text.js';
import type { Transform } from '../src/rewrite/transform.js';
import { type Pair, printExport, printMember } from '../src/text/print.js';
import { quoted } from '../src/text/style.js';
import { updateSpecifiers } from './specifier-edits.js';
import { formatLetterOf } from '../src/support/paths.js';
import { replace, insert } from '../src/text/edits.js';

export const packageJson: Transform = {
  editSource(file) {
    updateSpecifiers(
      file,
      ({ to, unaliased, provided }) => isRenamed(to) || unaliased !== undefined || provided !== undefined,
    );
    if (isRenamed(file.module)) file.editAll([...file.facts.angleBracketFixes, ...ownNameEdits(file.module)]);
  },

  editProject({ plan, draft, style }) {
    for (const module of [...plan.modules.values()].filter(isRenamed)) {
      draft.rename(module.path, module.newPath);
      if (module.forwarded) draft.add(module.path, forwarder(module, { ...style, ...module.facts.style }));
    }
    for (const module of plan.modules.values())
      if (module.commonJsEntry)
        draft.write(module.commonJsEntry, commonJsEntry(module, { ...style, ...module.facts.style }));
    for (const { path, isNeedless } of plan.modules.values()) if (isNeedless === 'file') draft.remove(path);
    for (const folder of plan.commonJsFolders) draft.write(`${folder}/package.json`, '{\n  "type": "commonjs"\n}\n');
  },
};

/** `path.basename(__filename, '.js')` must cut off `.cjs` from now on. */
function ownNameEdits({ facts: { ownName }, path, newPath, forwarded }: Module): Edit[] {
  const letter = formatLetterOf(path) === '' ? formatLetterOf(newPath) : '';
  // `name !== 'index.js'` skips the file in a listing of its own folder. With a forwarder, that name is still there.
  const extensions = [...ownName.extensions, ...(forwarded ? [] : ownName.inListing)];
  const lengths = ownName.lengths.map((start) => replace({ start, end: start + 1 }, '4'));
  return letter === '' ? [] : [...extensions.map((at) => insert(at, letter)), ...lengths];
}

/** A library's `.cjs` entry, for where a linter or bundler cannot parse `export { x as 'module.exports' }`. */
function commonJsEntry({ path, shape }: Module, style: Style): string {
  const entry = `require(${quoted(`./${posix.basename(path)}`, style)})`;
  const names = shape?.names ?? [];
  // Node's lexer finds the names for `import { a }` only in assignments such as `module.exports.a = …`.
  const statements =
    names.length === 0
      ? [`module.exports = ${entry}.default`]
      : [
          `const entry = ${entry}`,
          'module.exports = entry.default',
          ...names.map(
            (name) => `${printMember('module.exports', name, style)} = ${printMember('entry', name, style)}`,
          ),
        ];
  const lines = [
    '// Gives require() the value that it had before this package became ES modules.',
    ...statements.map((it) => it + style.semicolon),
  ];
  return lines.map((line) => line + style.eol).join('');
}

/** The ES module that takes a renamed file's old name, and re-exports everything from the new one. */
function forwarder(module: Module, style: Style): string {
  const source = quoted(`./${encodeURIComponent(posix.basename(module.newPath))}`, style);
  const names = forwardsValue(module) ? ['default', 'module.exports'] : ['default'];
  const pairs = names.map((name): Pair => ['default', name]);
  const lines = [FORWARDER_NOTE, `export * from ${source}${style.semicolon}`, printExport(pairs, style, source)];
  return lines.map((line) => line + style.eol).join('');
}
