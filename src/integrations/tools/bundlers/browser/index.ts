import { AS_COMMONJS } from '../../../../model/claims.js';
import type { SurveyedModule } from '../../../../model/graph.js';
import { contains } from '../../../../text/edits.js';
import type { Integration, ReadContext, ReviewContext } from '../../../types.js';
import { providePackages } from './import-map.js';
import { editPages } from './page-edits.js';
import { type Address, allWorkers, pagesOf } from './pages.js';

const TOOL = 'a page';

function read({ project, tools, refer }: ReadContext): void {
  const isTarget = tools.options.target === 'browser';
  const inPages = pagesOf(project).flatMap(({ scripts, imports }) => [
    ...scripts.values(),
    ...(isTarget ? imports() : []),
  ]);
  for (const { snippet, source } of [...inPages, ...(isTarget ? allWorkers(project) : [])])
    refer({ text: source, snippet }, { by: { tool: TOOL, file: snippet.file }, bases: [''] });
}

/** It uses CommonJS only after testing for it, so a page runs it as it is and gets its globals. */
function runsAsClassic({ facts: { guards, foldedTests }, edges }: SurveyedModule): boolean {
  const tested = [...guards.map(({ statement }) => statement), ...foldedTests];
  return tested.length > 0 && edges.every(({ load }) => tested.some((span) => contains(span, load.span)));
}

/** As a module, a script that works in a page today would lose the globals that it offers. */
function review({ project, tools, modules, claim }: ReviewContext): void {
  const { target } = tools.options;
  const keepClassic = (
    { snippet: { file }, source }: Address,
    isClassic: (module: SurveyedModule) => boolean,
  ): void => {
    const module = modules.get(source);
    if (!module || module.facts.traits.esm || !isClassic(module)) return;
    // Without its bundler it cannot run as it is, so it stays a module and is reported.
    const needsRequire = target === 'browser' && module.edges.length > 0 && !runsAsClassic(module);
    const because = { code: 'read-as-text' as const, details: [file] };
    claim({ tool: TOOL, file }, [source], needsRequire ? { ...AS_COMMONJS, because } : { kind: 'data' });
  };
  const isConverted = (module: SurveyedModule): boolean =>
    target !== undefined &&
    module.facts.traits.commonjs &&
    module.facts.hazards.length === 0 &&
    !(target === 'browser' && runsAsClassic(module));
  for (const [{ kind }, address] of pagesOf(project).flatMap(({ scripts }) => [...scripts]))
    if (kind !== 'module') keepClassic(address, (module) => !isConverted(module));
  // A module worker has no `importScripts`.
  for (const start of target === 'browser' ? allWorkers(project) : [])
    keepClassic(start, ({ facts }) => facts.freeNames.includes('importScripts'));
}

export const browser: Integration = {
  name: 'The browser',
  source: 'https://html.spec.whatwg.org/multipage/scripting.html#the-script-element',
  summary:
    'A classic script that a page loads keeps its text. With `--target browser`, pages get `type="module"` and an import map.',
  beforeSurvey: read,
  duringSurvey: review,
  afterSurvey: providePackages,
  withTransforms: editPages,
};
