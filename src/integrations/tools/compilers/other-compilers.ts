// The fallback for a build that no integration knows. It probably writes CommonJS, which `"type": "module"` breaks.
import { type Package, scriptsOf } from '../../../model/package.js';
import { withPrefix } from '../../../support/collections.js';
import { filesMeantBy, folderOf, inFolder, isTypeScript } from '../../../support/paths.js';
import { parseArguments, valuesOf } from '../../commands/arguments.js';
import { builtEntriesOf } from '../../built-entries.js';
import { commandsIn } from '../../members.js';
import type { Integration, ReadContext } from '../../types.js';

const BUILD_SCRIPT = /^(build|compile|bundle|package|prepare|prepack|prepublish|dist)/;

/** An entry point of the package that looks like build output, and that no known tool writes. */
function builtEntry(
  { project: { files, resolver, outputs, tsconfigs }, tools }: ReadContext,
  pkg: Package,
): string | undefined {
  const commands = commandsIn(tools, pkg);
  const hasSourceFolder = withPrefix(files.paths, `${inFolder(pkg.folder, 'src')}/`).length > 0;
  const written = commands.flatMap(({ args }) => valuesOf(parseArguments(args, { valued: OUTPUT }), OUTPUT));
  return builtEntriesOf(tools, pkg).find((entry) => {
    const path = inFolder(pkg.folder, entry);
    const source = resolver.sourceAt(path);
    // Under `noEmit`, `outDir` says where some other compiler writes, but not in which format.
    if (source && isTypeScript(source) && !outputs.outputOf(source) && !outputs.isBuilt(path)) return true;
    if (filesMeantBy(path).some(outputs.has)) return false;
    // package.json may be copied into the output folder, and published from there.
    if (
      tsconfigs.all.some(
        ({ options: { outDir } }) => outDir?.startsWith(pkg.folder) && outDir.endsWith(`/${folderOf(entry)}`),
      )
    )
      return false;
    const isWritten = written.some(({ text }) => inFolder(text).split('/')[0] === entry.split('/')[0]);
    return source === undefined || (!isTypeScript(source) && hasSourceFolder && isWritten);
  });
}

const OUTPUT = /^(-d|-o|--out-?dir|--output)$/;

export const otherCompilers: Integration = {
  name: 'Other compilers',
  source: 'https://nodejs.org/api/packages.html#type',
  summary: 'If a build that esmshift does not know writes the entry point of a package, that package is left as it is.',
  leftToUser: 'Make the build write ES modules, then migrate with `--target node` or `--target bundler`.',
  beforeSurvey(context) {
    const { tools, describePackage } = context;
    for (const pkg of tools.options.target ? [] : tools.packages.all) {
      const isBuilt = scriptsOf(pkg).some(([name]) => BUILD_SCRIPT.test(name));
      const entry = isBuilt ? builtEntry(context, pkg) : undefined;
      const because = { code: 'built-by-other-tool' as const, details: [entry ?? ''] };
      if (entry) describePackage({ tool: 'a compiler', file: pkg.path }, pkg.folder, { forbids: because });
    }
  },
};
