// Browserify cannot parse ES modules, so the files that it bundles stay CommonJS.
import { AS_COMMONJS, type Loads, type ToolRef } from '../../../model/claims.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { namedBy, parseArguments } from '../../commands/arguments.js';
import { valued } from '../../commands/programs.js';
import type { Integration, Named, ReadContext } from '../../types.js';

const OPTIONS = valued(
  '-[otgprsxiu]',
  '--(outfile|transform|global-transform|plugin|require|standalone|external|ignore|exclude)',
);
const BUNDLED: Loads = { ...AS_COMMONJS, loader: { name: 'Browserify', limits: { requireEsm: 'none' } } };

function readEntries(names: Named[], by: ToolRef, bases: readonly string[], context: ReadContext): void {
  const { tools, project, refer, claim, report } = context;
  const files = names.flatMap((named) => refer(named, { by, bases }));
  const pkg = tools.packages.of(by.file);
  const main = project.resolver.sourceAt(inFolder(pkg.folder, String(pkg.manifest.main ?? 'index')));
  // `browserify index.js -o bundle.js` in a library is one extra build, and must not keep the whole library CommonJS.
  // So a bundle of `main` is reported instead.
  if (main === undefined || !files.includes(main)) return claim(by, files, BUNDLED);
  report({ code: 'bundler-lacks-esm', file: main, ifMigrated: true, details: ['Browserify', by.file] });
}

export const browserify: Integration = {
  name: 'Browserify',
  source: 'https://github.com/browserify/browserify#usage',
  summary:
    "Browserify cannot parse ES modules, so the files that its command, a Gruntfile or a gulpfile bundles stay CommonJS. The exception is a bundle of the package's `main`, which is converted and reported.",
  leftToUser: 'For a bundle of `main`, give Browserify a plugin for ES modules, or build it with esbuild or Rollup.',
  beforeSurvey(context) {
    const { tools } = context;
    for (const command of tools.commandsOf('browserify', 'watchify')) {
      const names = parseArguments(command.args, { valued: OPTIONS }).operands.map((word) => namedBy(word, command));
      readEntries(names, command.by, command.bases, context);
    }
    for (const file of tools.filesNamed(/^([Gg]runt|[Gg]ulp)file\.c?js$/)) {
      // `grunt.initConfig({ browserify: { … } })`, or `browserify('./src/app.js')` in a gulpfile.
      const settings = [
        ...tools.objectsIn(file, 'browserify').flatMap((it) => it.get('browserify') ?? []),
        ...tools.callsIn(file, /^browserify$/).flatMap(({ args }) => args),
      ];
      const names = settings.flatMap((it) => [...it.strings()]).flatMap(([it]) => (it.text?.endsWith('.js') ? it : []));
      readEntries(names, { tool: 'Browserify', file }, [folderOf(file)], context);
    }
  },
};
