import type { Package } from '../../model/package.js';
import { withPrefix } from '../../support/collections.js';
import { stringsIn } from '../../support/json-values.js';
import { inFolder, isTypeScript } from '../../support/paths.js';
import { parseArguments, valuesOf } from '../commands/arguments.js';
import type { Command, Integration, ReadContext } from '../types.js';

const BUILD_FOLDER = /^(dist|build|lib|out|cjs)\//;
const PROGRAMS = 'babel rollup tsup tsdown swc microbundle unbuild coffee buble parcel webpack esbuild vite'.split(' ');
const OUTPUT = /^(-d|-o|--out-?dir)$/;

/** The entry point of a package that such a compiler writes, which `"type": "module"` would misread. */
function builtEntry(
  { project: { files, resolver } }: ReadContext,
  pkg: Package,
  commands: Command[],
): string | undefined {
  const { main, exports, bin } = pkg.manifest;
  const hasSourceFolder = withPrefix(files.paths, `${inFolder(pkg.folder, 'src')}/`).length > 0;
  const outputs = commands.flatMap(({ args }) => valuesOf(parseArguments(args, { valued: OUTPUT }), OUTPUT));
  const written = new Set(outputs.map(({ text }) => inFolder(text).split('/')[0]));
  return stringsIn([main, exports, bin])
    .map(([, text]) => inFolder(text))
    .find((entry) => {
      if (!BUILD_FOLDER.test(entry) || /\.([cm]js|json|ts)$|\*/.test(entry)) return false;
      const source = resolver.sourceAt(inFolder(pkg.folder, entry));
      return source === undefined || (!isTypeScript(source) && hasSourceFolder && written.has(entry.split('/')[0]));
    });
}

export const otherCompilers: Integration = {
  name: 'Other compilers',
  source: 'https://nodejs.org/api/packages.html#type',
  summary: 'A package whose entry point Rollup, CoffeeScript or the like writes is left as it is.',
  read(context) {
    const { tools, claim } = context;
    const commands = tools.options.target ? [] : tools.commandsOf(...PROGRAMS);
    for (const pkg of new Set(commands.map((command) => command.pkg))) {
      const entry = builtEntry(
        context,
        pkg,
        commands.filter((command) => command.pkg === pkg),
      );
      const because = { code: 'built-by-other-tool' as const, details: [entry ?? ''] };
      if (entry) claim({ tool: 'a compiler', file: pkg.path }, [], { kind: 'forbids', folder: pkg.folder, because });
    }
  },
};
