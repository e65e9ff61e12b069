// Finds the source files that HTML pages load, and those that are started as workers.
import { isPage, scriptTags, type ScriptTag } from '../../../../formats/html.js';
import { sliceOf, wholeFile, type Snippet } from '../../../../formats/snippet.js';
import type { Project } from '../../../../project/index.js';
import { once } from '../../../../support/lazily.js';
import { folderOf, inFolder, isUnder } from '../../../../support/paths.js';
import { perProject } from '../../../toolbox.js';

/** Folders that are commonly served as the site's root, where `<script src="/app.js">` may start. */
const WEB_ROOTS = ['', 'public', 'static'];
/** `new Worker('a.js')`, `new SharedWorker(new URL('a.js', import.meta.url))` or `serviceWorker.register('/sw.js')`. */
const WORKER =
  /(?:\bnew\s+(?:Shared)?Worker|\bserviceWorker\s*\??\.register)\(\s*(?:['"`]([^'"`?#]+)[^'"`]*['"`]|new URL\(\s*['"`]([^'"`?#]+)[^()]*\))(?=\s*[,)])/dg;
/** The path in `import a from './a.js'` or `import('/a.js')`, in an inline script. */
const IMPORTED = /\b(?:from|import)\s*\(?\s*['"]([./][^'"?#]+)/dg;

/** A URL as it is written in a page or a script, and the source file that it leads to. */
export interface ScriptUrl {
  snippet: Snippet;
  source: string;
}

/** A call that starts a web worker or a service worker. */
export interface WorkerStart extends ScriptUrl {
  /** The offset just past the first argument, where `{ type: 'module' }` may have to go. */
  argumentEnd: number;
}

/** An HTML file, parsed once for all that the browser integration does. */
export interface Page {
  path: string;
  text: string;
  tags: ScriptTag[];
  /** What each tag loads by its `src`. */
  scripts: Map<ScriptTag, ScriptUrl>;
  /** What its inline scripts import. */
  imports(): ScriptUrl[];
}

export const pagesOf = perProject((project: Project): Page[] =>
  project.files.paths.filter(isPage).map((path) => readPage(project, path)),
);

function resolveUrl({ isSource, resolver }: Project, snippet: Snippet, bases: string[]): ScriptUrl | undefined {
  const paths = bases.map((base) => inFolder(base, snippet.text.replace(/^\//, '')));
  const source = paths.map((path) => (isSource(path) ? path : resolver.sourceAt(path))).find(Boolean);
  return source === undefined ? undefined : { snippet, source };
}

const basesFor = (file: string, { text }: Snippet): string[] => [
  folderOf(file),
  ...(text.startsWith('/') ? WEB_ROOTS : []),
];

function readPage(project: Project, path: string): Page {
  const whole = wholeFile(path, project.files.textOf(path));
  const tags = scriptTags(whole.text);
  const scripts = new Map<ScriptTag, ScriptUrl>();
  for (const tag of tags) {
    const { span, value = '' } = tag.attributes.get('src') ?? {};
    const name = value.replace(/[?#].*/s, '');
    if (!span || name === '' || /^(\w+:)?\/\//.test(name)) continue;
    const start = whole.text.indexOf(name, span.start);
    const snippet = sliceOf(whole, start, start + name.length);
    const url = resolveUrl(project, snippet, basesFor(path, snippet));
    if (url) scripts.set(tag, url);
  }
  const importsOf = ({ body }: ScriptTag): ScriptUrl[] => {
    const code = sliceOf(whole, body.start, body.end);
    const names = [...code.text.matchAll(IMPORTED)].flatMap(({ indices }) =>
      indices?.[1] ? sliceOf(code, ...indices[1]) : [],
    );
    return names.flatMap((name) => resolveUrl(project, name, basesFor(path, name)) ?? []);
  };
  return { path, text: whole.text, tags, scripts, imports: once(() => tags.flatMap(importsOf)) };
}

/** The project's workers that a page or a source file starts. */
export function workersIn(project: Project, file: string): WorkerStart[] {
  const whole = wholeFile(file, project.files.textOf(file));
  return [...whole.text.matchAll(WORKER)].flatMap(({ 0: call, index, indices }) => {
    const snippet = sliceOf(whole, ...(indices?.[1] ?? indices?.[2] ?? [0, 0]));
    // `new Worker('a.js')` in a script is relative to the page that runs the script, which may be any of them.
    // The pages in the folders above the script are the likeliest.
    const pages = pagesOf(project).map(({ path }) => folderOf(path));
    const pageFolders = [...pages.filter((folder) => isUnder(folder, file)), folderOf(file), ...pages, ...WEB_ROOTS];
    const isRelativeToFile = isPage(file) || (call.includes('import.meta') && !snippet.text.startsWith('/'));
    const url = resolveUrl(project, snippet, isRelativeToFile ? basesFor(file, snippet) : pageFolders);
    return url ? { ...url, argumentEnd: index + call.length } : [];
  });
}

/** Every start of a worker, in pages and in source files. */
export const allWorkers = perProject((project: Project): WorkerStart[] =>
  [...pagesOf(project).map(({ path }) => path), ...project.sources].flatMap((file) => workersIn(project, file)),
);
