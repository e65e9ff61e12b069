// Runs the transforms over every source file, and puts the new texts in the draft.
import { posix } from 'node:path';
import type { MigrateOptions } from '../model/options.js';
import type { Module, Plan } from '../model/plan.js';
import type { Edit } from '../model/text.js';
import { applyEdits, insert } from '../text/edits.js';
import { lineTail } from '../text/layout.js';
import { type Pair, printExport, printImport } from '../text/print.js';
import { commonStyle } from '../text/style.js';
import type { ChangeDraft } from './draft.js';
import { splitOff } from './setup.js';
import { type Rewrite, SourceFile } from './source-file.js';
import type { Transform } from './transform.js';

/** The runner passes these in, since `transforms/` builds on this folder. */
export interface SourceEditors {
  transforms: Readonly<Record<string, Transform>>;
  /** An ES module is strict, so a converted file needs this even where the user has skipped `strict-mode`. */
  makeStrict(file: SourceFile): void;
}

/** Works out the settings that all files share while the `selected` transforms carry out a plan. */
export function rewriteOf(plan: Plan, selected: ReadonlySet<string>, { only }: MigrateOptions): Rewrite {
  const modules = [...plan.modules.values()];
  const rules = {
    isKept: ({ pkg }: Module): boolean => plan.packages.get(pkg)?.mode === 'kept',
    keepsType: ({ pkg }: Module): boolean => plan.packages.get(pkg)?.mode === 'mjs',
    addsExtensions: selected.has('add-extensions'),
    forcesExtensions: only?.includes('add-extensions') ?? false,
    renames: selected.has('package-json'),
  };
  const mocks = modules.flatMap(({ edges }) =>
    edges.filter(({ load, target }) => load.mockKind && target?.kind === 'builtin'),
  );
  const mockedBuiltins = new Set(mocks.map(({ load }) => load.specifier));
  return { plan, selected, rules, mockedBuiltins, style: commonStyle(modules.map(({ facts }) => facts.style)) };
}

/**
 * Runs the selected transforms on each source file. `toolEdits` come from the integrations and use original offsets
 * too, so both are applied in one pass. They update paths after renames, so the report credits them to `package-json`.
 */
export function rewriteTexts(
  run: Rewrite,
  draft: ChangeDraft,
  toolEdits: ReadonlyMap<string, readonly Edit[]>,
  editors: SourceEditors,
): void {
  const rest = new Map(toolEdits);
  for (const module of run.plan.modules.values()) {
    if (module.status === 'data' || module.status === 'ignored') continue;
    const edits = rest.get(module.path) ?? [];
    rest.delete(module.path);
    for (const file of filesFor(run, module, draft.textOf(module.path))) {
      transform(file, edits, editors);
      if (file.changedBy.size === 0) continue;
      const text = file.render();
      draft.write(
        file.module.path,
        file.module.path === module.path ? text : text.trim() + file.style.eol,
        file.changedBy,
      );
    }
  }
  for (const [path, edits] of rest) draft.write(path, applyEdits(draft.textOf(path), edits), ['package-json']);
}

/**
 * The file itself and, if the plan moves set-up code such as `dotenv.config({ path })` out, the new module for that.
 */
function filesFor(run: Rewrite, module: Module, text: string): SourceFile[] {
  const whole = new SourceFile(run, module, text);
  const { setup } = module;
  if (!setup || !run.selected.has('require-to-import')) return [whole];
  const [rest, moved] = splitOff(module, setup, text, whole.header).map(
    (it) => new SourceFile(run, it.module, it.text),
  ) as [SourceFile, SourceFile];
  rest.current = moved.current = 'require-to-import';
  moved.changedBy.add(moved.current);
  const specifier = rest.quote(`./${posix.basename(setup.path).replace(/ts$/, 'js')}`);
  const named = setup.shared.map((name): Pair => [name, name]);
  // The comments of the moved statements are repeated above the import that replaces them.
  const comments = [...setup.onlyThere, ...setup.statements].map((span) => {
    const after = text.slice(span.end, lineTail(text, span.end) ?? span.end).trim();
    return text.slice(whole.header.commentStart(span), span.start) + (after && after + rest.style.eol);
  });
  rest.header.addImport({
    at: setup.statements.at(-1)?.start ?? 0,
    print: () => comments.join('') + printImport({ named }, specifier, rest.style),
  });
  const { end = 0 } = setup.statements.at(-1) ?? {};
  if (named.length > 0)
    moved.edit(insert(lineTail(text, end) ?? end, moved.style.eol.repeat(2) + printExport(named, moved.style)));
  return [rest, moved];
}

function transform(file: SourceFile, toolEdits: readonly Edit[], { transforms, makeStrict }: SourceEditors): void {
  for (const [id, { editSource }] of Object.entries(transforms)) {
    file.current = id;
    if (file.run.selected.has(id)) editSource?.(file);
  }
  const [first] = ['require-to-import', 'exports-to-esm', 'cjs-globals'].filter((id) => file.changedBy.has(id));
  file.current = first ?? '';
  if (first && file.isConverted && !file.run.selected.has('strict-mode')) makeStrict(file);
  file.current = 'package-json';
  // Where the file is split, an edit belongs to the part that still has its text.
  const isHere = ({ start }: Edit): boolean => file.facts.statements.some((it) => it.start <= start && start <= it.end);
  file.editAll(file.module.setup ? toolEdits.filter(isHere) : toolEdits);
}
