// The edits of `--target browser` to HTML pages, and to the calls that start workers.
import type { ScriptTag } from '../../../../formats/html.js';
import type { Module } from '../../../../model/plan.js';
import type { Edit, Style } from '../../../../model/text.js';
import { folderOf, relativeSpecifier } from '../../../../support/paths.js';
import { insert, replace } from '../../../../text/edits.js';
import { setJsonValue } from '../../../../text/json.js';
import { indentAt } from '../../../../text/layout.js';
import { printRecord } from '../../../../text/print.js';
import { quoted } from '../../../../text/style.js';
import type { TextContext } from '../../../types.js';
import { allWorkers, pagesOf, type ScriptUrl, type Page } from './pages.js';
import { isBrowserModule, loadedWith, tagEdits } from './script-tags.js';

/**
 * Makes pages load their converted scripts and workers as modules, and gives each page the import map that it needs.
 */
export function editPages(context: TextContext): void {
  const { project, tools, plan, edit } = context;
  if (tools.options.target !== 'browser') return;
  for (const page of pagesOf(project)) edit(...pageEdits(context, page).map((it) => ({ ...it, file: page.path })));
  for (const {
    snippet: { file },
    source,
    argumentEnd,
  } of allWorkers(project)) {
    const style = { ...context.style, ...plan.modules.get(file)?.facts.style };
    const option =
      isBrowserModule(plan.modules.get(source)) && typeOption(project.files.textOf(file), argumentEnd, style);
    if (option) edit({ ...option, file });
  }
}

function pageEdits(context: TextContext, page: Page): Edit[] {
  const { text, tags } = page;
  const loads = [...page.scripts.values(), ...page.imports()];
  const moduleOf = ({ source }: ScriptUrl): Module | undefined => context.plan.modules.get(source);
  const loadsModule = ({ start, body }: ScriptTag): boolean =>
    loads.some(
      (it) => isBrowserModule(moduleOf(it)) && it.snippet.offsetOf(0) > start && it.snippet.offsetOf(0) < body.end,
    );
  const first = tags.find((tag) => tag.kind === 'module' || loadsModule(tag));
  const loaded = loadedWith(loads.flatMap((it) => moduleOf(it) ?? []));
  const urls = importMapOf(context, page.path, loaded);
  const types = tagEdits(context.plan, page, loaded);
  return first && urls.size > 0 ? [importMapEdit(text, urls, tags, first.start), ...types] : types;
}

/** The bare specifiers that a page's modules import, each with its URL relative to the page. */
function importMapOf({ project }: TextContext, page: string, modules: Set<Module>): Map<string, string> {
  const entries = [...modules].flatMap(({ edges }) =>
    edges.flatMap(({ provided }) => [...(provided?.importMap ?? [])]),
  );
  return new Map(
    entries.map(([name, file]) => [name, encodeURI(relativeSpecifier(folderOf(page), project.files.relative(file)))]),
  );
}

/** Adds the missing entries to the page's `<script type="importmap">`, or inserts one before its first module. */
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

/**
 * Adds `{ type: 'module' }` to `new Worker(url)` or `serviceWorker.register(url)`, which otherwise start a classic
 * script. `at` is the end of the first argument. An object literal or a variable after it keeps its other options.
 */
function typeOption(text: string, at: number, style: Style): Edit | undefined {
  const type = quoted('module', style);
  const rest = text.slice(at);
  if (/^\s*,?\s*\)/.test(rest)) return insert(at, `, ${printRecord([['type', type]], style)}`);
  const given = /^\s*,\s*\{[^{}]*?\btype['"]?\s*:\s*(['"`]\w+['"`])/d.exec(rest)?.indices?.[1];
  if (given)
    return rest.startsWith('module', given[0] + 1)
      ? undefined
      : replace({ start: at + given[0], end: at + given[1] }, type);
  const [brace] = /^\s*,\s*\{/.exec(rest) ?? [];
  if (brace) return insert(at + brace.length, ` type: ${type},`);
  const name = /^\s*,\s*([\w$.]+)\s*\)/d.exec(rest)?.indices?.[1];
  return name && replace({ start: at + name[0], end: at + name[1] }, `{ ...${rest.slice(...name)}, type: ${type} }`);
}
