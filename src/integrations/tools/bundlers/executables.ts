// Tools that pack a program into one executable. They run only CommonJS, so its package is not migrated.
import type { ToolRef } from '../../../model/claims.js';
import { stringsIn } from '../../../support/json-values.js';
import { folderOf } from '../../../support/paths.js';
import { named, parseArguments, valuesOf } from '../../commands/arguments.js';
import { valued } from '../../commands/programs.js';
import type { Command, Integration, Named, ReadContext } from '../../types.js';

const OPTIONS = valued('-[tcoCirn]', '--(targets?|config|output|out-path|options|compress|input|resource|name)');

/**
 * Leaves the package of each entry as it is. An entry that is a bundle, as in `pkg dist/bundle.js`, resolves to no
 * source file, so the sources of that bundle still convert.
 */
function keepPackagesCommonJs(
  by: ToolRef,
  entries: Named[],
  base: string,
  { refer, describePackage, tools }: ReadContext,
): void {
  for (const source of entries.flatMap((it) => refer(it, { by, bases: [base] }))) {
    const { folder } = tools.packages.of(source);
    describePackage(by, folder, { forbids: { code: 'needs-commonjs-package', details: [by.tool], at: by.at } });
  }
}

/** `pkg cli.js` and `nexe -i cli.js` name the entry. `pkg .` takes it from `bin` or `main` in package.json. */
function readCommand({ by, args, pkg, bases: [base], program }: Command, context: ReadContext): void {
  const parsed = parseArguments(args, { valued: OPTIONS });
  const given = [...parsed.operands.map(({ value }) => value), ...valuesOf(parsed, /^(-i|--input)$/)];
  const scripts = given.filter(({ text }) => !/^\.\/?$|package\.json$/.test(text)).map(named);
  const declared = stringsIn(pkg.manifest.bin ?? pkg.manifest.main).map(([, text]) => ({ text }));
  keepPackagesCommonJs({ ...by, tool: program }, scripts.length > 0 ? scripts : declared, base, context);
}

export const executables: Integration = {
  name: 'pkg, nexe and single executables',
  source: 'https://nodejs.org/api/single-executable-applications.html',
  summary:
    'These run only CommonJS, so the package that they pack is left as it is. If they pack a bundle, its sources are migrated.',
  programs: [{ names: ['pkg', 'nexe'], read: readCommand }],
  beforeSurvey(context) {
    // Node's `sea-config.json`: `{ "main": "cli.js", "output": "sea-prep.blob" }`.
    for (const file of context.tools.filesNamed(/^sea[\w.-]*\.json$/)) {
      const settings = context.tools.settingsOf(file);
      const main =
        settings?.get('output') && settings.get('mainFormat')?.text !== 'module' ? settings.get('main') : undefined;
      if (main) keepPackagesCommonJs({ tool: 'A single executable', file }, [main], folderOf(file), context);
    }
  },
};
