import type { Reason } from '../../model/claims.js';
import type { SurveyedModule } from '../../model/graph.js';
import { loadedBy } from '../../model/queries.js';
import { reachable } from '../../support/graphs.js';
import { inFolder } from '../../support/paths.js';
import { buildsOf, type Bundle, type BundleOutput, claimBundle } from '../bundlers.js';
import { named, parseArguments, valuesOf } from '../commands/arguments.js';
import { valued } from '../commands/readers.js';
import { perProject } from '../toolbox.js';
import type { Integration, Toolbox } from '../types.js';

const OPTIONS = valued('-[oe]', '--(out|external|license|stats-out|target)');

const bundlesOf = perProject((tools: Toolbox): Bundle[] =>
  tools.commandsOf('ncc').flatMap((command) => {
    const {
      by,
      pkg,
      bases: [base],
    } = command;
    const args = parseArguments(command.args, { valued: OPTIONS });
    const [verb, entry] = args.operands;
    const folder = inFolder(base, valuesOf(args, /^(-o|--out)$/)[0]?.text ?? 'dist');
    const entries = [entry ? named(entry.value) : { text: '.' }];
    const outputs: BundleOutput[] = [{ path: `${folder}/**/*.js`, format: 'commonjs' }];
    const is = (range: string): boolean => tools.installed.satisfies('@vercel/ncc', range, pkg);
    // It finds the assets behind a path that is made from `import.meta.url`.
    const abilities = { attributes: is('>=0.38.2'), importMeta: is('>=0.36'), dirname: false };
    return verb?.text === 'build'
      ? {
          by,
          pkg,
          commands: [command],
          base,
          entries,
          outputs,
          forNode: true,
          abilities,
          hasBundleName: true,
          takes: 'names',
        }
      : [];
  }),
);

export const ncc: Integration = {
  name: 'ncc',
  source: 'https://github.com/vercel/ncc#usage',
  summary:
    'It writes an ES bundle, with a package.json of its own, once its entry is an ES module. The entry keeps its name, since the output takes that extension. A committed bundle works until the next build.',
  programs: [{ names: ['ncc'], read: () => undefined }],
  builds: (tools) => bundlesOf(tools).flatMap((bundle) => buildsOf(bundle, tools)),
  read(context) {
    const { tools, claim } = context;
    for (const bundle of bundlesOf(tools)) {
      const { by, pkg } = bundle;
      claim(by, claimBundle(bundle, context), { kind: 'names', needs: 'file' });
      const because: Reason = { code: 'built-by-other-tool', details: [bundle.outputs[0]?.path ?? ''], at: by.at };
      if (!tools.installed.satisfies('@vercel/ncc', '>=0.29', pkg) || tools.installed.isDeclared('@zeit/ncc', pkg))
        claim(by, [], { kind: 'forbids', folder: pkg.folder, because });
    }
  },
  complete({ tools, modules, claim }) {
    // It does not know that `./a.cjs` means `a.cts`.
    for (const { by } of bundlesOf(tools)) {
      const entries = [...modules.values()].filter(({ claims }) => claims.some((it) => it.by === by));
      const typed = [...reachable(entries, loadedBy<SurveyedModule>)].filter((it) => it.typed);
      claim(
        by,
        typed.map(({ path }) => path),
        { kind: 'names', needs: 'file' },
      );
    }
  },
};
