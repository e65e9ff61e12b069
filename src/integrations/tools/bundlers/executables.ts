import type { ToolRef } from '../../../model/claims.js';
import { stringsIn } from '../../../support/json-values.js';
import { folderOf } from '../../../support/paths.js';
import { named, parseArguments, valuesOf } from '../../commands/arguments.js';
import { valued } from '../../commands/programs.js';
import type { Command, Integration, Named, ReadContext } from '../../types.js';

const OPTIONS = valued('-[tcoCirn]', '--(targets?|config|output|out-path|options|compress|input|resource|name)');

/** An entry that a bundler writes leads to no source, and the sources behind it are free to convert. */
function forbid(by: ToolRef, entries: Named[], base: string, { refer, describePackage, tools }: ReadContext): void {
  for (const source of entries.flatMap((it) => refer(it, { by, bases: [base] }))) {
    const { folder } = tools.packages.of(source);
    describePackage(by, folder, { forbids: { code: 'needs-commonjs-package', details: [by.tool], at: by.at } });
  }
}

function readCommand({ by, args, pkg, bases: [base], program }: Command, context: ReadContext): void {
  const parsed = parseArguments(args, { valued: OPTIONS });
  const given = [...parsed.operands.map(({ value }) => value), ...valuesOf(parsed, /^(-i|--input)$/)];
  const scripts = given.filter(({ text }) => !/^\.\/?$|package\.json$/.test(text)).map(named);
  const declared = stringsIn(pkg.manifest.bin ?? pkg.manifest.main).map(([, text]) => ({ text }));
  forbid({ ...by, tool: program }, scripts.length > 0 ? scripts : declared, base, context);
}

export const executables: Integration = {
  name: 'pkg, nexe and single executables',
  source: 'https://nodejs.org/api/single-executable-applications.html',
  summary: 'They run only CommonJS. Unless they pack a bundle, the package is left as it is.',
  programs: [{ names: ['pkg', 'nexe'], read: readCommand }],
  beforeSurvey(context) {
    for (const file of context.tools.filesNamed(/^sea[\w.-]*\.json$/)) {
      const settings = context.tools.settingsOf(file);
      const main =
        settings?.get('output') && settings.get('mainFormat')?.text !== 'module' ? settings.get('main') : undefined;
      if (main) forbid({ tool: 'A single executable', file }, [main], folderOf(file), context);
    }
  },
};
