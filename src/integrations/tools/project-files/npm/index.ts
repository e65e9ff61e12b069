// Package managers: finds the commands in package.json scripts and what those start, and has package.json updated.
import { posix } from 'node:path';
import type { Word } from '../../../../formats/shell.js';
import type { Package } from '../../../../model/package.js';
import { isRenamed } from '../../../../model/plan.js';
import { inFolder } from '../../../../support/paths.js';
import { parseArguments } from '../../../commands/arguments.js';
import { launcher, restOf, STARTED, valued } from '../../../commands/programs.js';
import type { Command, CommandLine, FileFinder, Integration, Launch } from '../../../types.js';
import { packNewFiles, updateManifests } from './manifest.js';

const OPTIONS = valued('-[pwCF]', '--(package|workspace|prefix|cwd|dir|filter)');

function commandLines({ packages, settingsOf }: FileFinder): CommandLine[] {
  return packages.all.flatMap(({ path, folder, manifest }) =>
    [...((manifest.scripts && settingsOf(path)?.get('scripts')?.entries) ?? [])].flatMap(([scope, { snippet }]) =>
      snippet ? { line: snippet, scope, folder, shell: 'portable' } : [],
    ),
  );
}

/**
 * The script that `npm test -- --config x` runs, with those arguments added. Empty without arguments, since every
 * script is read by itself anyway. Undefined if there is no such script.
 */
function scriptWithArguments({ pkg }: Command, [name, ...rest]: Word[], tools: FileFinder): Launch[] | undefined {
  const script = name?.text === 't' ? 'test' : (name?.text ?? '');
  const line = pkg.manifest.scripts && tools.settingsOf(pkg.path)?.get('scripts', script)?.snippet;
  const appended = rest.filter(({ text }) => text !== '--');
  return line && (appended.length > 0 ? [{ line, appended }] : []);
}

function launches(command: Command, tools: FileFinder): Launch[] {
  const { operands } = parseArguments(command.args, { valued: OPTIONS, endsAtOperand: true });
  const [first, ...rest] = operands;
  if (/^(exec|x|dlx)$/.test(first?.text ?? '')) return restOf(rest, OPTIONS);
  const words = /^run(-script)?$/.test(first?.text ?? '') ? rest : operands;
  const isNpm = command.program === 'npm';
  // npm keeps the options before `--` for itself, while Yarn and pnpm pass them on.
  const dashes = words.findIndex(({ text }) => text === '--');
  const given = isNpm ? [...words.slice(0, 1), ...(dashes === -1 ? [] : words.slice(dashes))] : words;
  // `yarn jest` and `pnpm jest` run the installed command if no script has that name.
  return scriptWithArguments(command, given, tools) ?? (isNpm ? [] : [{ words }]);
}

/** Without a `start` script, `npm start` runs `node server.js`. */
const startsByDefault = ({ manifest, exists }: Package): boolean => exists && manifest.scripts?.start === undefined;

export const npm: Integration = {
  name: 'npm, Yarn and pnpm',
  source: 'https://docs.npmjs.com/cli/configuring-npm/package-json',
  summary:
    'package.json gets `"type": "module"` and, if needed, a higher `engines.node`. Its entry points, `files` and scripts follow renamed files, in every package of the project.',
  commandLines,
  programs: [{ names: ['npm', 'yarn', 'pnpm'], launches }, launcher(['npx', 'pnpx', 'bunx'], OPTIONS)],
  beforeSurvey({ tools, project, claim }) {
    for (const pkg of tools.packages.all.filter(startsByDefault))
      claim(
        { tool: 'npm', file: pkg.path, scope: 'start' },
        [inFolder(pkg.folder, 'server.js')].filter(project.isSource),
        STARTED,
      );
  },
  afterTransform: { 'package-json': updateManifests },
  afterAllEdits(context) {
    for (const pkg of context.tools.packages.all) {
      const server = context.plan.modules.get(inFolder(pkg.folder, 'server.js'));
      if (startsByDefault(pkg) && isRenamed(server))
        context.set(pkg.path, ['scripts', 'start'], `node ${posix.basename(server.newPath)}`);
      packNewFiles(context, pkg);
    }
  },
};
