// Switches the commands and settings of nyc, which counts nothing in an ES module, to c8.
import type { Setting } from '../../../../formats/settings/setting.js';
import { editIn } from '../../../../formats/snippet.js';
import { folderOf, inFolder } from '../../../../support/paths.js';
import { parseArguments } from '../../../commands/arguments.js';
import { removeOption, replaceWords } from '../../../commands/edits.js';
import { launcher, valued } from '../../../commands/programs.js';
import { modulesOf } from '../../../members.js';
import type { Command, FilesContext, Integration, ReadContext, TextContext, Toolbox } from '../../../types.js';
import { NOTHING_INSIDE } from '../../../unknown.js';
import { withC8Comments } from './comments.js';
import { losesCoverage, switchesToC8, reportCoverage } from '../../../coverage.js';
import { readSettings } from '../../../../formats/settings/index.js';

const OPTIONS = valued(
  '-[rnxeit]',
  '--(reporter|include|exclude|extension|require|temp-dir(ectory)?|reports?-dir|lines|functions|branches|statements|nycrc-path|config|cwd|src)',
);
/**
 * The options of nyc that c8 lacks. c8 instruments nothing, so it needs no require hook, and it reads source maps by
 * itself.
 */
export const ONLY_NYC =
  /^(-i|--(require|(no-)?(cache|source-?[mM]ap|instrument|produce-source-map|compact|es-modules|babel-cache|eager)|silent|hook-.*))$/;
/** c8 reads `.nycrc` and `.nycrc.json`, and none of these. */
export const OTHER_SETTINGS = ['.nycrc.yml', '.nycrc.yaml', 'nyc.config.js', 'nyc.config.cjs', 'nyc.config.mjs'];

function switchCommand(command: Command, context: TextContext): void {
  const { programWord, pkg } = command;
  const { options, operands } = parseArguments(command.args, { valued: OPTIONS, endsAtOperand: true });
  if (!losesCoverage(context, pkg)) return;
  // c8 has no counterpart of `nyc merge` and `nyc instrument`.
  if (!switchesToC8(context, pkg) || /^(merge|instrument)$/.test(operands[0]?.text ?? ''))
    return reportCoverage(context, pkg);
  context.edit(
    replaceWords(programWord, programWord, 'c8'),
    ...options.filter(({ name }) => ONLY_NYC.test(name)).map(removeOption),
  );
  for (const { name, first } of options)
    if (name === '--nycrc-path') context.edit(editIn(first.value, { start: 0, end: name.length }, '--config'));
}

/** Translates the ignore comments, the `nyc` field of package.json, and a settings file that c8 would not read. */
function moveSettings(context: FilesContext): void {
  const { tools, draft, set } = context;
  for (const pkg of new Set(tools.commandsOf('nyc').map((command) => command.pkg))) {
    if (!switchesToC8(context, pkg)) continue;
    // Jest's own coverage still reads Istanbul's comments.
    for (const { path, status } of tools.installed.isDeclared('jest', pkg) ? [] : modulesOf(context.plan, pkg))
      if (status === 'open') draft.write(path, withC8Comments(path, draft.textOf(path)));
    // Its globs may have been edited to follow renamed files.
    const inManifest = readSettings(pkg.path, draft.textOf(pkg.path), {
      folder: pkg.folder,
      load: () => undefined,
    })?.get('nyc');
    if (inManifest && !pkg.manifest.c8 && set(pkg.path, ['c8'], forC8(inManifest, tools), { after: ['nyc'] }))
      set(pkg.path, ['nyc'], undefined);
    const settings = OTHER_SETTINGS.map((name) => inFolder(pkg.folder, name)).flatMap(
      (file) => (tools.files.has(file) && tools.settingsOf(file)) || [],
    )[0];
    if (settings)
      draft.write(inFolder(pkg.folder, '.c8rc.json'), `${JSON.stringify(forC8(settings, tools), null, 2)}\n`);
  }
}

/** nyc's settings as c8's. c8 can extend one JSON file, so what any other `extends` brings is copied in. */
function forC8(settings: Setting, tools: Toolbox, depth = 0): object {
  const names = settings.get('extends')?.texts ?? [];
  const isKept = depth === 0 && names.length === 1 && /^\..*\.json$/.test(names.join());
  const folder = tools.files.absolute(folderOf(settings.file));
  const inherited = (isKept || depth > 10 ? [] : names).flatMap((name) => {
    const base = tools.settingsOf(tools.resolvers.resolve('require', folder, name) ?? name);
    return base ? Object.entries(forC8(base, tools, depth + 1)) : [];
  });
  const own = [...settings.entries].filter(([key]) => !ONLY_NYC.test(`--${key}`) && (key !== 'extends' || isKept));
  return Object.fromEntries([
    ...inherited,
    ...own.map(([key, { value }]) => [key, key === 'extends' ? names[0] : value]),
  ]);
}

/** `"include": ["index.js"]` only says what to count. It follows a rename, and nyc and c8 load nothing from it. */
function followCountedFiles({ tools, refer }: ReadContext): void {
  const inManifests = tools.packages.all.flatMap(({ path }) =>
    ['nyc', 'c8'].map((key) => tools.settingsOf(path)?.get(key)),
  );
  const inFiles = tools.filesNamed(/^\.(nyc|c8)rc(\.json|\.ya?ml)?$/).map((file) => tools.settingsOf(file));
  for (const settings of [...inManifests, ...inFiles].filter((it) => it !== undefined)) {
    const [by, bases] = [{ tool: 'nyc', file: settings.file }, [folderOf(settings.file)]];
    for (const it of settings.get('include')?.items ?? []) refer(it, { by, bases, inFolder: NOTHING_INSIDE });
  }
}

export const nyc: Integration = {
  name: 'nyc',
  source: 'https://github.com/bcoe/c8#cli-options--configuration',
  summary:
    'nyc counts nothing in an ES module. If c8 is installed, the commands and settings are switched to it. So are `istanbul ignore` comments, unless Jest still reads them.',
  leftToUser: 'Run `--upgrade`, which installs c8. It counts lines and branches differently, so check your thresholds.',
  configs: [{ name: /^nyc\.config\.js$/, package: 'nyc', findsCjs: true }],
  programs: [{ ...launcher(['nyc'], OPTIONS), edit: switchCommand }, launcher(['c8'], OPTIONS)],
  beforeSurvey: followCountedFiles,
  afterTransform: { 'package-json': moveSettings },
};
