import type { Setting } from '../../../formats/settings/setting.js';
import { folderOf } from '../../../support/paths.js';
import type { CommandLine, FileFinder, Integration } from '../../types.js';

interface Home {
  /** Its field in package.json, and its own settings files. */
  field: string;
  files?: RegExp;
  /** Matches the keys, joined by dots, that lead from there to a command. */
  keys: RegExp;
  shell: CommandLine['shell'];
}

const HOMES: Home[] = [
  { field: 'prisma', files: /^prisma\.config\.[cm]?[jt]s$/, keys: /^(migrations\.)?seed$/, shell: 'none' },
  {
    field: 'lint-staged',
    files: /^(\.lintstagedrc.*|lint-staged\.config\.[cm]?js)$/,
    keys: /^(?!ignore)/,
    shell: 'none',
  },
  { field: 'husky', files: /^(\.huskyrc.*|husky\.config\.c?js)$/, keys: /^hooks\./, shell: 'posix' },
  { field: 'simple-git-hooks', keys: /^[a-z-]+$/, shell: 'posix' },
  { field: 'wireit', keys: /\.command$/, shell: 'portable' },
  { field: 'betterScripts', keys: /^[^.]+(\.command)?$/, shell: 'portable' },
];

function linesIn(settings: Setting | undefined, { field, keys, shell }: Home): CommandLine[] {
  return [...(settings?.strings() ?? [])].flatMap(([{ snippet, file }, path]) =>
    snippet && keys.test(path.join('.'))
      ? { line: snippet, scope: [field, ...path].join('.'), folder: folderOf(file), shell }
      : [],
  );
}

const commandLines = ({ packages, settingsOf, filesNamed }: FileFinder): CommandLine[] =>
  HOMES.flatMap((home) =>
    [
      ...packages.all.map(({ path, manifest }) =>
        manifest[home.field] ? settingsOf(path)?.get(home.field) : undefined,
      ),
      ...(home.files ? filesNamed(home.files).map(settingsOf) : []),
    ].flatMap((settings) => linesIn(settings, home)),
  );

export const scriptSettings: Integration = {
  name: 'Prisma, lint-staged, Husky, simple-git-hooks, Wireit and better-npm-run',
  source: 'https://www.prisma.io/docs/orm/prisma-migrate/workflows/seeding',
  summary: 'The commands in their settings are read and edited as scripts are.',
  commandLines,
};
