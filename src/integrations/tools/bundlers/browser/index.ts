// Scripts that an HTML page loads without a bundler. A "classic script" is a `<script>` without `type="module"`.
import { AS_COMMONJS } from '../../../../model/claims.js';
import type { SurveyedModule } from '../../../../model/graph.js';
import { contains } from '../../../../text/edits.js';
import type { Integration, ReadContext, ReviewContext } from '../../../types.js';
import { mapBareSpecifiers } from './import-map.js';
import { editPages } from './page-edits.js';
import { type ScriptUrl, allWorkers, pagesOf } from './pages.js';

const TOOL = 'a page';

/** Makes each `<script src>` follow a rename. With `--target browser`, so do inline imports and workers' URLs. */
function referToScripts({ project, tools, refer }: ReadContext): void {
  const targetsBrowser = tools.options.target === 'browser';
  const inPages = pagesOf(project).flatMap(({ scripts, imports }) => [
    ...scripts.values(),
    ...(targetsBrowser ? imports() : []),
  ]);
  for (const { snippet, source } of [...inPages, ...(targetsBrowser ? allWorkers(project) : [])])
    refer({ text: source, snippet }, { by: { tool: TOOL, file: snippet.file }, bases: [''] });
}

/**
 * Whether a file uses CommonJS only behind a test such as `if (typeof module !== 'undefined')`. A page can then run it
 * as it is, and gets its globals.
 */
function runsAsClassic({ facts: { guards, foldedTests }, edges }: SurveyedModule): boolean {
  const tested = [...guards.map(({ statement }) => statement), ...foldedTests];
  return tested.length > 0 && edges.every(({ load }) => tested.some((span) => contains(span, load.span)));
}

/** Leaves a classic script unconverted: as an ES module, its top-level names would no longer be globals. */
function claimClassicScripts({ project, tools, modules, claim }: ReviewContext): void {
  const { target } = tools.options;
  const keepClassic = (
    { snippet: { file }, source }: ScriptUrl,
    isClassic: (module: SurveyedModule) => boolean,
  ): void => {
    const module = modules.get(source);
    if (!module || module.facts.traits.esm || !isClassic(module)) return;
    // A script that calls `require` cannot run in a page as it is. It is kept as a CommonJS module and reported, where
    // any other is silently left alone as data.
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
  // A worker that calls `importScripts('a.js')` must stay classic: that call throws in a module worker.
  for (const start of target === 'browser' ? allWorkers(project) : [])
    keepClassic(start, ({ facts }) => facts.freeNames.includes('importScripts'));
}

export const browser: Integration = {
  name: 'The browser',
  source: 'https://html.spec.whatwg.org/multipage/scripting.html#the-script-element',
  summary:
    'Without `--target`, a plain `<script>` that a page loads is left as it is. With `--target browser`, CommonJS scripts become ES modules: their tags get `type="module"`, their workers `{ type: \'module\' }`, and the page an import map.',
  leftToUser:
    'With `--target browser`, replace Node builtins and packages that have no ES build. In a worker, import packages by URL.',
  beforeSurvey: referToScripts,
  duringSurvey: claimClassicScripts,
  afterSurvey: mapBareSpecifiers,
  withTransforms: editPages,
};
