import { groupBy } from '../../src/collections.js';
import { loadedWith } from '../../src/plan/browser.js';
import type { Module } from '../../src/plan/index.js';
import { folderOf, relativeSpecifier } from '../../src/project/names.js';
import type { Reference } from '../../src/project/references.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { insert, replace, type Edit } from '../../src/text/edits.js';
import { setJsonValue } from '../../src/text/json.js';
import { indentAt } from '../../src/text/layout.js';
import { printRecord } from '../../src/text/print.js';

const IMPORT_MAP = /(<script\b[^>]*\btype\s*=\s*["']?importmap[^>]*>)([^]*?)<\/script/di;

const isBrowserModule = (module: Module | undefined): module is Module =>
  module?.host.browser === true && module.status === 'open' && module.format === 'esm';

/** Makes a page load its converted scripts as modules, and tells it where their bare names lead. */
export function pageEdits(context: ProjectContext, page: string, references: Reference[]): Edit[] {
  const text = context.files.read(page) ?? '';
  const scripts = references.filter(
    ({ role, sources }) => role.endsWith('-script') && isBrowserModule(context.plan.modules.get(sources[0] ?? '')),
  );
  const tags = scripts.map(({ start }) => text.toLowerCase().lastIndexOf('<script', start));
  const types = tags
    .filter((_, index) => scripts[index]?.role === 'classic-script')
    .map((tag) => {
      const old = /\btype\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)/di.exec(text.slice(tag, text.indexOf('>', tag)))
        ?.indices?.[1];
      return old
        ? replace({ start: tag + old[0], end: tag + old[1] }, '"module"')
        : insert(tag + '<script'.length, ' type="module"');
    });
  const modules = loadedWith(scripts.flatMap(({ sources }) => context.plan.modules.get(sources[0] ?? '') ?? []));
  const entries = [...modules].flatMap(({ edges }) =>
    edges.flatMap(({ provided }) => [...(provided?.importMap ?? [])]),
  );
  const urls = new Map(
    entries.map(([name, file]) => [
      name,
      encodeURI(relativeSpecifier(folderOf(page), context.project.files.relative(file))),
    ]),
  );
  return [...importMapEdits(text, urls, tags[0] ?? 0), ...types];
}

function importMapEdits(text: string, urls: Map<string, string>, firstTag: number): Edit[] {
  const [start, end] = IMPORT_MAP.exec(text)?.indices?.[2] ?? [];
  if (urls.size === 0) return [];
  if (start !== undefined && end !== undefined) {
    const missing = [...urls].filter(([name]) => !text.slice(start, end).includes(JSON.stringify(name)));
    return [
      replace(
        { start, end },
        missing.reduce((json, [name, url]) => setJsonValue(json, ['imports', name], url), text.slice(start, end)),
      ),
    ];
  }
  const newline = (text.includes('\r\n') ? '\r\n' : '\n') + indentAt(text, firstTag);
  const json = JSON.stringify({ imports: Object.fromEntries(urls) }, null, 2).replaceAll('<', '\\u003c');
  return [
    insert(
      firstTag,
      ['<script type="importmap">', ...json.split('\n').map((line) => `  ${line}`), '</script>', ''].join(newline),
    ),
  ];
}

/** `new Worker(url)` and `serviceWorker.register(url)` start a classic script unless they are told otherwise. */
export function markModuleWorkers(file: SourceFile): void {
  if (!file.facts.mentions.some(({ worker }) => worker)) return;
  const own = file.run.plan.sightings.filter(
    ({ by, modules, folder }) => by === file.module && folder === undefined && isBrowserModule(modules[0]),
  );
  const type = file.quote('module');
  for (const [at, [first]] of groupBy(own, ({ mention }) => mention.worker?.optionsAt)) {
    if (at !== undefined)
      file.edit(
        insert(
          at,
          first?.mention.worker?.hasOptions ? ` type: ${type},` : `, ${printRecord([['type', type]], file.style)}`,
        ),
      );
  }
}
