import { transforms } from '../../transforms/index.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { MigrateOptions } from '../model/options.js';
import type { FinishedPlan, Module } from '../plan/index.js';
import { pathMatcher } from '../project/globs.js';
import type { Project } from '../project/index.js';
import type { TsConfig } from '../project/tsconfig/index.js';
import { commonStyle } from '../text/style.js';
import { ChangeDraft } from './draft.js';
import { SourceFile, type Run } from './source-file.js';
import type { ProjectContext } from './transform.js';

export interface Rewritten {
  draft: ChangeDraft;
  findings: Finding[];
}

/** Runs the selected transforms, first on each source file and then on the files around them. */
export function rewrite(
  project: Project,
  plan: FinishedPlan,
  selected: ReadonlySet<string>,
  options: MigrateOptions,
  onText?: (module: Module, text: string) => void,
): Rewritten {
  const rules = {
    addsExtensions: selected.has('add-extensions'),
    insists: options.only?.includes('add-extensions') ?? false,
    renames: selected.has('package-json'),
  };
  const style = commonStyle([...plan.modules.values()].map(({ facts }) => facts.style));
  const mocks = [...plan.modules.values()].flatMap(({ edges }) =>
    edges.filter(({ load, target }) => load.grip && target?.kind === 'builtin'),
  );
  const mockedBuiltins = new Set(mocks.map(({ load }) => load.specifier));
  const run: Run = { project, plan, selected, rules, style, mockedBuiltins };
  const isIgnored = pathMatcher(options.ignore ?? []);
  const isWritable = (path: string): boolean => project.files.has(path) || project.files.read(path) === undefined;
  const draft = new ChangeDraft(project.files, (path) => !isIgnored(path) && isWritable(path));
  const active = Object.entries(transforms).filter(([id]) => selected.has(id));
  for (const module of plan.modules.values()) {
    if (module.status === 'data' || module.status === 'frozen') continue;
    const file = new SourceFile(run, module, project.files.read(module.path) ?? '');
    for (const [id, transform] of active) {
      file.current = id;
      transform.editSource?.(file);
    }
    if (file.changedBy.size === 0) continue;
    const text = file.render();
    draft.write(module.path, text, file.changedBy);
    onText?.(module, text);
  }
  const findings: Finding[] = [];
  const context = projectContext(run, draft, options, findings);
  for (const [id, transform] of active) {
    draft.current = id;
    transform.editProject?.(context);
  }
  return { draft, findings };
}

function projectContext(run: Run, draft: ChangeDraft, options: MigrateOptions, findings: Finding[]): ProjectContext {
  const { project, plan, selected, rules } = run;
  const becomesEsm = (config: TsConfig): boolean =>
    selected.has('tsconfig') &&
    (config.emits || !config.sources().some((path) => plan.modules.get(path)?.host.onlyBundled)) &&
    config.sources().some((path) => {
      const module = plan.modules.get(path);
      const isMigrated = module?.status === 'open' && module.format === 'esm' && (module.host.node || config.emits);
      return (
        module && !module.declaration && (isMigrated || (config.dual && plan.packages.get(module.pkg)?.mode === 'type'))
      );
    });
  return {
    ...run,
    options,
    draft,
    becomesEsm,
    files: project.files,
    tsconfigs: project.tsconfigs,
    report: (finding) => void findings.push(finding),
    specifiersOf: (path) => plan.modules.get(path)?.facts.loads.flatMap(({ specifier }) => specifier ?? []) ?? [],
    globalsOf: (path) => plan.modules.get(path)?.facts.freeNames ?? [],
    hiddenTypesOf: (path) =>
      plan.modules
        .get(path)
        ?.edges.flatMap(({ view, load }): [string, string][] =>
          view?.types?.hiddenAt ? [[load.specifier ?? '', project.files.relative(view.types.hiddenAt)]] : [],
        ) ?? [],
    newPathOf: (path) => (rules.renames ? plan.modules.get(path)?.newPath : undefined) ?? path,
  };
}
