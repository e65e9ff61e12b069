// Keeps `--version` right. yargs finds the package.json for it from `require.main`, which an ES entry leaves undefined.
// It then takes the one beside node_modules or in the working directory.
import { accessOn, callOf, endOf, memberName, startOf } from '../../../../analyze/syntax/nodes.js';
import type { Path } from '../../../../analyze/syntax/tree.js';
import type { Alternative, SmallEdit } from '../../../../model/approach.js';
import { isConverted, type Plan } from '../../../../model/plan.js';
import { looksLikeTest } from '../../../../model/queries.js';
import { groupBy } from '../../../../support/collections.js';
import { folderOf, relativeSpecifier } from '../../../../support/paths.js';
import { insert } from '../../../../text/edits.js';
import { indentAt } from '../../../../text/layout.js';
import { quoted } from '../../../../text/style.js';
import { editsIn, holdersOf, type Source, sourceOf } from '../../../sources.js';
import type { OfferContext } from '../../../types.js';

const YARGS = /^yargs(\/yargs)?$/;

/** `yargs(args)`, or the ready parser at the start of a chain such as `yargs.option(…)`. */
function parserAt(use: Path): Path | undefined {
  const access = accessOn(use);
  return callOf(use) ?? (access && (callOf(access) || memberName(access.node) === 'argv') ? use : undefined);
}

/**
 * The code that loads package.json. Its path may differ between `src/cli.ts`, which tsx or a test runs, and the built
 * `dist/src/cli.js`. If both run, each gets a `require` of its own: one with a computed path would look as if it could
 * load any file.
 */
function requireManifest({ module, style }: Source, plan: Plan): string {
  const from = (file: string): string =>
    `require(${quoted(relativeSpecifier(folderOf(file), module.pkg.path), style)})`;
  const [inSource, inOutput] = [from(module.path), from(module.output ?? module.path)];
  if (inSource === inOutput || !module.typed || !plan.packages.get(module.pkg)?.runsInPlace) return inOutput;
  return `(__filename.endsWith(${quoted('js', style)}) ? ${inOutput} : ${inSource})`;
}

/** Adds `.version(require('../package.json').version)` to a file's first parser, or fills in an empty `.version()`. */
function passVersion(source: Source, plan: Plan): SmallEdit[] {
  const { module, text, style } = source;
  const holders = module.edges
    .filter(({ load }) => YARGS.test(load.specifier ?? ''))
    .flatMap((edge) => holdersOf(source, edge));
  const [parser] = holders.flatMap(({ path, member }) => (member === undefined && parserAt(path)) || []);
  if (!parser) return [];
  const version = `${requireManifest(source, plan)}.version`;
  const [end, bare] = [endOf(parser.node), text.indexOf('.version()')];
  const next = /^\s*\n\s*(?=\.)/.exec(text.slice(end))?.[0];
  const margin = next === undefined ? '' : style.eol + indentAt(text, end + next.length);
  const edit = bare === -1 ? insert(end, `${margin}.version(${version})`) : insert(bare + '.version('.length, version);
  const details = ["yargs's `--version`", "the version in this package's package.json"];
  return [
    {
      edits: editsIn(source, [edit]),
      finding: { code: 'project-named', file: source.path, at: startOf(parser.node), details },
    },
  ];
}

/**
 * Offers that edit for a package with a `bin` or in a subfolder, unless it sets a version itself. For a project that
 * only runs in its own folder, yargs still finds the right package.json.
 */
export function offerVersions({ project, plan }: OfferContext): Alternative[] {
  const users = [...plan.modules.values()].filter(
    (it) =>
      isConverted(it) &&
      !looksLikeTest(it) &&
      it.edges.some(({ load, runs }) => runs && YARGS.test(load.specifier ?? '')),
  );
  const smallEdits = [...groupBy(users, ({ pkg }) => pkg)].flatMap(([{ manifest, folder }, modules]) => {
    const isSet = modules.some(({ path }) => /\.version\((?!\))/.test(project.files.textOf(path)));
    const runsElsewhere = manifest.version !== undefined && (manifest.bin !== undefined || folder !== '');
    if (isSet || !runsElsewhere) return [];
    return modules.flatMap((it) => sourceOf(project, it) ?? []).flatMap((source) => passVersion(source, plan));
  });
  return smallEdits.length > 0 ? [{ id: 'yargs-version', smallEdits, keepsBehavior: true }] : [];
}
