import type { Module } from '../../src/plan/index.js';
import { scriptsOf, type Package } from '../../src/project/packages.js';
import type { Reference } from '../../src/project/references.js';
import type { ProjectContext, Transform } from '../../src/rewrite/transform.js';
import { groupBy } from '../../src/support/collections.js';
import { applyEdits } from '../../src/text/edits.js';
import { respell } from '../specifier-edits.js';
import { updateJestJson, updateJestScript } from './jest.js';
import { ManifestEditor } from './manifest.js';
import { useTsNodeLoader } from './mocha.js';
import { markModuleWorkers, pageEdits } from './pages.js';
import { followReference } from './references.js';
import { followMentions, isRenamed, renameFiles } from './renames.js';
import { commandEdits, needsOf } from './scripts.js';
import { wrapExtension } from './vscode.js';

export const packageJson: Transform = {
  editSource(file) {
    respell(file, ({ to, unaliased, provided }) => isRenamed(to) || unaliased !== undefined || provided !== undefined);
    markModuleWorkers(file);
    if (isRenamed(file.module)) file.editAll(file.facts.angleBracketMends);
    followMentions(file);
    updateJestScript(file);
  },

  editProject(context) {
    const { project, plan, draft } = context;
    const references = groupBy(project.references, ({ file }) => file);
    const members = groupBy(plan.modules.values(), ({ pkg }) => pkg);
    renameFiles(context);
    for (const pkg of project.packages.all)
      updatePackage(context, pkg, members.get(pkg) ?? [], references.get(pkg.path) ?? []);
    for (const [file, inFile] of references) {
      const edits = inFile.filter(({ script }) => script === undefined).flatMap((it) => followReference(context, it));
      if (context.options.target === 'browser') edits.push(...pageEdits(context, file, inFile));
      if (edits.length > 0) draft.write(file, applyEdits(draft.read(file) ?? '', edits));
    }
  },
};

function updatePackage(context: ProjectContext, pkg: Package, modules: Module[], references: Reference[]): void {
  const plan = context.plan.packages.get(pkg);
  if (!plan || pkg.isBoundary) return;
  const editor = new ManifestEditor(context, pkg);
  const needs = needsOf(modules, plan);
  for (const [name, script] of scriptsOf(pkg)) {
    const renames = references.filter((it) => it.script === name).flatMap((it) => followReference(context, it));
    const edits = [...renames, ...commandEdits(context, pkg, script, needs)];
    if (edits.length > 0) editor.set(['scripts', name], applyEdits(script, edits));
  }
  if (needs.typeScriptEsm) useTsNodeLoader(context, pkg);
  if (modules.some(isRenamed)) editor.followRenames();
  if (plan.mode !== 'kept' && (plan.mode !== 'mjs' || (pkg.exists && modules.some(isRenamed))))
    editor.declareFormat(plan);
  if (plan.extension && plan.mode === 'type') wrapExtension(context, editor, plan.extension);
  if (modules.some(({ host }) => host.jest)) updateJestJson(context, pkg);
}
