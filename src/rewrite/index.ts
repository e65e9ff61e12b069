import { transforms } from '../../transforms/index.js';
import type { MigrateOptions } from '../model/options.js';
import type { Module, Plan } from '../model/plan.js';
import type { Edit } from '../model/text.js';
import { applyEdits } from '../text/edits.js';
import { commonStyle } from '../text/style.js';
import type { ChangeDraft } from './draft.js';
import { type Rewrite, SourceFile } from './source-file.js';

/** What holds for all files when some transforms carry out a plan. */
export function rewriteOf(plan: Plan, selected: ReadonlySet<string>, { only }: MigrateOptions): Rewrite {
  const modules = [...plan.modules.values()];
  const rules = {
    addsExtensions: selected.has('add-extensions'),
    insists: only?.includes('add-extensions') ?? false,
    renames: selected.has('package-json'),
  };
  const mocks = modules.flatMap(({ edges }) =>
    edges.filter(({ load, target }) => load.grip && target?.kind === 'builtin'),
  );
  const mockedBuiltins = new Set(mocks.map(({ load }) => load.specifier));
  return { plan, selected, rules, mockedBuiltins, style: commonStyle(modules.map(({ facts }) => facts.style)) };
}

/**
 * Runs the selected transforms on each source file. `toolEdits` are by original offsets too, so they join those of
 * the transforms. They follow renames, and count as the work of the transform that renames.
 */
export function rewriteTexts(
  run: Rewrite,
  draft: ChangeDraft,
  toolEdits: ReadonlyMap<string, readonly Edit[]>,
  onText?: (module: Module, text: string) => void,
): void {
  const active = Object.entries(transforms).filter(([id]) => run.selected.has(id));
  const rest = new Map(toolEdits);
  for (const module of run.plan.modules.values()) {
    if (module.status === 'data' || module.status === 'ignored') continue;
    const file = new SourceFile(run, module, draft.textOf(module.path));
    for (const [id, transform] of active) {
      file.current = id;
      transform.editSource?.(file);
    }
    file.current = 'package-json';
    file.editAll(rest.get(module.path) ?? []);
    rest.delete(module.path);
    if (file.changedBy.size === 0) continue;
    const text = file.render();
    draft.write(module.path, text, file.changedBy);
    onText?.(module, text);
  }
  for (const [path, edits] of rest) draft.write(path, applyEdits(draft.textOf(path), edits), ['package-json']);
}
