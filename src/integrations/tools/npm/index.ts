import type { Word } from '../../../formats/shell.js';
import { parseArguments } from '../../commands/arguments.js';
import { launcher, restOf, valued } from '../../commands/readers.js';
import type { Command, CommandLine, FileFinder, Integration, Launch } from '../../types.js';
import { updateManifests } from './manifest.js';

const OPTIONS = valued('-[pwCF]', '--(package|workspace|prefix|cwd|dir|filter)');

function commandLines({ packages, settingsOf }: FileFinder): CommandLine[] {
  return packages.all.flatMap(({ path, folder, manifest }) =>
    [...((manifest.scripts && settingsOf(path)?.get('scripts')?.entries) ?? [])].flatMap(([scope, { snippet }]) =>
      snippet ? { line: snippet, scope, folder, shell: 'portable' } : [],
    ),
  );
}

/** A script is read by itself. It is launched here only if it is given more arguments, as by `npm test -- --config x`. */
function withArguments({ pkg }: Command, [name, ...rest]: Word[], tools: FileFinder): Launch[] | undefined {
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
  // npm keeps the options before `--` for itself. Yarn and pnpm run a package's command where no script has the name.
  const dashes = words.findIndex(({ text }) => text === '--');
  const given = isNpm ? [...words.slice(0, 1), ...(dashes === -1 ? [] : words.slice(dashes))] : words;
  return withArguments(command, given, tools) ?? (isNpm ? [] : [{ words }]);
}

export const npm: Integration = {
  name: 'npm, Yarn and pnpm',
  source: 'https://docs.npmjs.com/cli/configuring-npm/package-json',
  summary: 'Every script of every package is read. `type`, `engines`, the entry points and `files` are updated.',
  commandLines,
  programs: [{ names: ['npm', 'yarn', 'pnpm'], launches }, launcher(['npx', 'pnpx', 'bunx'], OPTIONS)],
  editFiles: { 'package-json': updateManifests },
};
