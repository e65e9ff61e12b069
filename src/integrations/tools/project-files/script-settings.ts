// Finds the shell commands in tools' settings, such as `"prisma": { "seed": "node prisma/seed.js" }`.
import type { Setting } from '../../../formats/settings/setting.js';
import { folderOf } from '../../../support/paths.js';
import type { CommandLine, FileFinder, Integration } from '../../types.js';

/** Where one tool keeps its commands. */
interface ToolSettings {
  /** The tool's field in package.json. */
  field: string;
  /** The names of its own settings files. */
  files?: RegExp;
  /** Matches the path of keys to a command, joined by dots, such as `hooks.pre-commit` for Husky. */
  keys: RegExp;
  shell: CommandLine['shell'];
}

const TOOLS: ToolSettings[] = [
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

function linesIn(settings: Setting | undefined, { field, keys, shell }: ToolSettings): CommandLine[] {
  return [...(settings?.strings() ?? [])].flatMap(([{ snippet, file }, path]) =>
    snippet && keys.test(path.join('.'))
      ? { line: snippet, scope: [field, ...path].join('.'), folder: folderOf(file), shell }
      : [],
  );
}

const commandLines = ({ packages, settingsOf, filesNamed }: FileFinder): CommandLine[] =>
  TOOLS.flatMap((tool) =>
    [
      ...packages.all.map(({ path, manifest }) =>
        manifest[tool.field] ? settingsOf(path)?.get(tool.field) : undefined,
      ),
      ...(tool.files ? filesNamed(tool.files).map(settingsOf) : []),
    ].flatMap((settings) => linesIn(settings, tool)),
  );

export const scriptSettings: Integration = {
  name: 'Prisma, lint-staged, Husky, simple-git-hooks, Wireit and better-npm-run',
  source: 'https://www.prisma.io/docs/orm/prisma-migrate/workflows/seeding',
  summary: 'Commands in their settings are updated as package.json scripts are.',
  commandLines,
};
