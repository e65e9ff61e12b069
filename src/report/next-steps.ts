import type { Migration } from '../migration.js';
import type { Project } from '../project/index.js';

const FORMATTERS = [
  { package: 'prettier', config: /^(\.prettierrc|prettier\.config)/, command: 'npx prettier --write --ignore-unknown' },
  {
    package: '@biomejs/biome',
    config: /^biome\.jsonc?$/,
    command: 'npx biome format --write --no-errors-on-unmatched',
  },
];
const MOST_NAMED = 8;

const shellWord = (word: string): string =>
  /^[\w@./][\w@./-]*$/.test(word) ? word : `'${word.replace(/^-/, './-').replaceAll("'", `'\\''`)}'`;

function formatStep({ files, packages, tools }: Project, { changes }: Migration): string[] {
  const root = packages.around('');
  const formatter = FORMATTERS.find(
    (it) => tools.isDeclared(it.package, root) || files.paths.some((path) => it.config.test(path)),
  );
  if (!formatter) return [];
  const paths = changes.map(({ newPath }) => newPath);
  const tops = [...new Set(paths.map((path) => path.split('/')[0] ?? path))];
  const named = [paths, tops].find((list) => list.length <= MOST_NAMED) ?? ['.'];
  return [`Format the changed files: ${formatter.command} ${named.map(shellWord).join(' ')}`];
}

export function nextStepsOf(project: Project, migration: Migration, written: boolean): string[] {
  const { changes, stillNeeded = [] } = migration;
  const remaining = stillNeeded.length > 0 ? [`The project still needs: esmshift run ${stillNeeded.join(',')}`] : [];
  if (changes.length === 0) return remaining;
  if (!written) return ['Run the same command without --dry-run or --check to write these changes.', ...remaining];
  const isBuilt =
    project.tsconfigs.all.some(({ emits }) => emits) && changes.some(({ path }) => /\.[cm]?tsx?$/.test(path));
  return [
    ...remaining,
    ...(isBuilt ? ['Delete the old build output and build again.'] : []),
    ...(remaining.length === 0 ? ['Run your tests, and read the diff.'] : []),
    ...formatStep(project, migration),
    'To restore everything: esmshift undo',
  ];
}
