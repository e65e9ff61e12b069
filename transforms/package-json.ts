import { posix } from 'node:path';
import { FORWARDER_NOTE } from '../src/model/facts/index.js';
import { isRenamed, type Module } from '../src/model/plan.js';
import { forwardsValue } from '../src/model/queries.js';
import type { Edit, Style } from '../src/model/text.js';
import type { Transform } from '../src/rewrite/transform.js';
import { type Pair, printExport, printMember } from '../src/text/print.js';
import { quoted } from '../src/text/style.js';
import { respell } from './specifier-edits.js';
import { formatLetterOf } from '../src/support/paths.js';
import { replace, insert } from '../src/text/edits.js';

export const packageJson: Transform = {
  editSource(file) {
    respell(file, ({ to, unaliased, provided }) => isRenamed(to) || unaliased !== undefined || provided !== undefined);
    if (isRenamed(file.module)) file.editAll([...file.facts.angleBracketMends, ...ownNameEdits(file.module)]);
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
  const mark = formatLetterOf(path) === '' ? formatLetterOf(newPath) : '';
  // A forwarder keeps the old name in the folder.
  const extensions = [...ownName.extensions, ...(forwarded ? [] : ownName.inListing)];
  const lengths = ownName.lengths.map((start) => replace({ start, end: start + 1 }, '4'));
  return mark === '' ? [] : [...extensions.map((at) => insert(at, mark)), ...lengths];
}

function commonJsEntry({ path, shape }: Module, style: Style): string {
  const entry = `require(${quoted(`./${posix.basename(path)}`, style)})`;
  const names = shape?.names ?? [];
  // Node finds the names for `import { … }` in such assignments.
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

function forwarder(module: Module, style: Style): string {
  const source = quoted(`./${encodeURIComponent(posix.basename(module.newPath))}`, style);
  const names = forwardsValue(module) ? ['default', 'module.exports'] : ['default'];
  const pairs = names.map((name): Pair => ['default', name]);
  const lines = [FORWARDER_NOTE, `export * from ${source}${style.semicolon}`, printExport(pairs, style, source)];
  return lines.map((line) => line + style.eol).join('');
}
