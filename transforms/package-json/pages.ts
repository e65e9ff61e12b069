import { loadedWith } from '../../src/plan/browser.js';
import type { Module } from '../../src/plan/index.js';
import { workersOf } from '../../src/plan/pages.js';
import { folderOf, relativeSpecifier } from '../../src/support/paths.js';
import { isPage, scriptTags, type ScriptTag } from '../../src/project/page-scripts.js';
import type { Reference } from '../../src/project/references.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { insert, replace } from '../../src/text/edits.js';
import { setJsonValue } from '../../src/text/json.js';
import { indentAt } from '../../src/text/layout.js';
import { printRecord } from '../../src/text/print.js';
import { quoted } from '../../src/text/style.js';
import type { Style, Edit } from '../../src/model/text.js';
import { isBrowserModule, tagEdits } from './script-tags.js';

/** Makes a page load its converted scripts and workers as modules, and tells it where their bare names lead. */
export function pageEdits(context: ProjectContext, page: string, references: Reference[]): Edit[] {
  const { project, plan } = context;
  const text = context.files.read(page) ?? '';
  const style = { ...context.style, ...plan.modules.get(page)?.facts.style };
  const starts = workersOf(project, plan, page);
  const workers = workerEdits(text, starts, style);
  if (!isPage(page)) return plan.modules.has(page) ? workers : [];
  const tags = scriptTags(text);
  const loads = references.filter(({ start }) => !starts.some(({ address }) => address.start === start));
  const moduleOf = ({ sources }: Reference): Module | undefined => plan.modules.get(sources[0] ?? '');
  const types = tagEdits(context, text, tags, loads);
  const first = tags.find(
    ({ kind, start, body }) =>
      kind === 'module' || loads.some((it) => it.start > start && it.start < body.end && isBrowserModule(moduleOf(it))),
  );
  const urls = bareNames(context, page, loadedWith(loads.flatMap((it) => moduleOf(it) ?? [])));
  return [...(first && urls.size > 0 ? [importMapEdit(text, urls, tags, first.start)] : []), ...types, ...workers];
}

function bareNames(context: ProjectContext, page: string, modules: Set<Module>): Map<string, string> {
  const entries = [...modules].flatMap(({ edges }) =>
    edges.flatMap(({ provided }) => [...(provided?.importMap ?? [])]),
  );
  return new Map(
    entries.map(([name, file]) => [
      name,
      encodeURI(relativeSpecifier(folderOf(page), context.project.files.relative(file))),
    ]),
  );
}

function importMapEdit(text: string, urls: Map<string, string>, tags: ScriptTag[], firstTag: number): Edit {
  const body = tags.find(({ kind }) => kind === 'importmap')?.body;
  if (body) {
    const old = text.slice(body.start, body.end);
    const missing = [...urls].filter(([name]) => !old.includes(JSON.stringify(name)));
    return replace(
      body,
      missing.reduce((json, [name, url]) => setJsonValue(json, ['imports', name], url), old),
    );
  }
  const newline = (text.includes('\r\n') ? '\r\n' : '\n') + indentAt(text, firstTag);
  const json = JSON.stringify({ imports: Object.fromEntries(urls) }, null, 2).replaceAll('<', '\\u003c');
  return insert(
    firstTag,
    ['<script type="importmap">', ...json.split('\n').map((line) => `  ${line}`), '</script>', ''].join(newline),
  );
}

/** `new Worker(url)` and `serviceWorker.register(url)` start a classic script unless they are told otherwise. */
function workerEdits(text: string, starts: ReturnType<typeof workersOf>, style: Style): Edit[] {
  const type = quoted('module', style);
  return starts.flatMap(({ worker, argumentEnd: at }) => {
    if (!isBrowserModule(worker)) return [];
    const rest = text.slice(at);
    if (/^\s*,?\s*\)/.test(rest)) return insert(at, `, ${printRecord([['type', type]], style)}`);
    const given = /^\s*,\s*\{[^{}]*?\btype['"]?\s*:\s*(['"`]\w+['"`])/d.exec(rest)?.indices?.[1];
    if (given)
      return rest.startsWith('module', given[0] + 1) ? [] : replace({ start: at + given[0], end: at + given[1] }, type);
    const [brace] = /^\s*,\s*\{/.exec(rest) ?? [];
    if (brace) return insert(at + brace.length, ` type: ${type},`);
    const name = /^\s*,\s*([\w$.]+)\s*\)/d.exec(rest)?.indices?.[1];
    if (!name) return [];
    const options = `{ ...${rest.slice(...name)}, type: ${type} }`;
    return replace({ start: at + name[0], end: at + name[1] }, options);
  });
}

export function markModuleWorkers(file: SourceFile): void {
  if (!file.module.host.browser) return;
  file.editAll(workerEdits(file.text, workersOf(file.run.project, file.run.plan, file.module.path), file.style));
}
