// ncc takes a bundle's format from its entry, so a converted entry gives an ES bundle.
import { editTo } from '../../../formats/snippet.js';
import type { Reason } from '../../../model/claims.js';
import type { SurveyedModule } from '../../../model/graph.js';
import type { Module } from '../../../model/plan.js';
import { loadedBy } from '../../../model/queries.js';
import { reachable } from '../../../support/graphs.js';
import { inFolder, relativePath } from '../../../support/paths.js';
import { buildsOf, type Bundle, type BundleOutput, claimBundle, modulesIn } from '../../bundlers.js';
import { named, parseArguments, valuesOf } from '../../commands/arguments.js';
import { insertAfter } from '../../commands/edits.js';
import { valued } from '../../commands/programs.js';
import { inlineRequiresOf, requiresFile } from '../../inline-requires.js';
import { becomesNative } from '../../members.js';
import { writeOwnCode } from '../../own-code.js';
import { perProject } from '../../toolbox.js';
import type { EditContext, Integration, TextContext, Toolbox } from '../../types.js';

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
    // ncc copies the assets behind a path that is built from `import.meta.url`, as it did for `__dirname`.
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

const HELPER = 'ncc-dirname.mjs';
const HELPER_CODE = `// ncc leaves __dirname and __filename undefined in an ES bundle, where a CommonJS package may still read them.
import { readFileSync, writeFileSync } from 'node:fs';

const globals = 'globalThis.__dirname ??= import.meta.dirname; globalThis.__filename ??= import.meta.filename; ';
const bundle = process.argv[2];
writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/^(#!.*\\n)?/, (shebang) => shebang + globals));
`;

/**
 * The bundles that contain a CommonJS package, filled in by `afterSurvey`. Any release of such a package, or of what it
 * requires, may read `__dirname`.
 */
const withCommonJsPackages = perProject<Toolbox, Set<Bundle>>(() => new Set());

const outputOf = ({ outputs }: Bundle): string => outputs[0]?.path.replace('**/*', 'index') ?? '';

const entryOf = (bundle: Bundle, context: EditContext): Module | undefined => modulesIn(bundle, context)[0];

/** Whether the build needs `&& node ncc-dirname.mjs dist/index.js`. After `ncc --watch` that step would never run. */
function needsGlobals(bundle: Bundle, context: EditContext): boolean {
  const entry = entryOf(bundle, context);
  const watches = bundle.commands.some(({ args }) => args.some(({ text }) => /^(-w|--watch)$/.test(text)));
  return entry !== undefined && becomesNative(entry) && withCommonJsPackages(context.tools).has(bundle) && !watches;
}

/**
 * Adds `.default` to `require('./dist/index.js')` in a workflow's github-script step. `require` of the ES bundle gives
 * a namespace, with the old value as its `default`.
 */
function addDefaultToRequires(bundle: Bundle, context: TextContext): void {
  const entry = entryOf(bundle, context);
  if (!entry?.shape?.hasDefault || !becomesNative(entry)) return;
  for (const it of inlineRequiresOf(context.tools))
    if (requiresFile(it, outputOf(bundle))) context.edit(editTo(it.end, '.default'));
}

export const ncc: Integration = {
  name: 'ncc',
  source: 'https://github.com/vercel/ncc#usage',
  versions: '0.29 and later; with older ones the package is left as it is',
  summary:
    'Once the entry is an ES module, ncc writes an ES bundle with a package.json of its own; a committed bundle works until the next build. The entry keeps its name, since the output takes its extension. If the bundle contains CommonJS packages, the script gets a step that defines `__dirname` for them.',
  programs: [{ names: ['ncc'], read: () => undefined }],
  builds: (tools) => bundlesOf(tools).flatMap((bundle) => buildsOf(bundle, tools)),
  beforeSurvey(context) {
    const { tools, claim, describePackage } = context;
    for (const bundle of bundlesOf(tools)) {
      const { by, pkg } = bundle;
      // The entry keeps its name: from `index.cjs`, ncc would write `dist/index.cjs`.
      claim(by, claimBundle(bundle, context), { kind: 'names', needs: 'file' });
      const because: Reason = { code: 'built-by-other-tool', details: [bundle.outputs[0]?.path ?? ''], at: by.at };
      if (!tools.installed.satisfies('@vercel/ncc', '>=0.29', pkg) || tools.installed.isDeclared('@zeit/ncc', pkg))
        describePackage(by, pkg.folder, { forbids: because });
    }
  },
  withTransforms(context) {
    for (const bundle of bundlesOf(context.tools)) {
      addDefaultToRequires(bundle, context);
      if (needsGlobals(bundle, context))
        for (const { args, programWord, bases } of bundle.commands) {
          const [helper, output] = [inFolder(bundle.pkg.folder, HELPER), outputOf(bundle)].map((it) =>
            relativePath(bases[0], it),
          );
          context.edit(insertAfter(args.at(-1) ?? programWord, `&& node ${helper} ${output}`));
        }
    }
  },
  afterTransform: {
    'package-json'(context) {
      for (const bundle of bundlesOf(context.tools))
        if (needsGlobals(bundle, context)) writeOwnCode(context, inFolder(bundle.pkg.folder, HELPER), HELPER_CODE);
    },
  },
  afterSurvey({ tools, modules, claim, dependencies }) {
    for (const bundle of bundlesOf(tools)) {
      const entries = [...modules.values()].filter(({ claims }) => claims.some((it) => it.by === bundle.by));
      const edges = [...reachable(entries, loadedBy<SurveyedModule>)].flatMap((it) => it.edges);
      if (
        edges.some(
          ({ runs, target }) =>
            runs && target?.kind === 'outside' && target.path && dependencies.formatOf(target.path) === 'commonjs',
        )
      )
        withCommonJsPackages(tools).add(bundle);
    }
    // ncc does not find `a.cts` for `import './a.cjs'`, so the TypeScript files of a bundle keep their names.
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
