import { isPage, scriptTags, type ScriptTag } from '../../../../formats/html.js';
import { sliceOf, wholeFile, type Snippet } from '../../../../formats/snippet.js';
import type { Project } from '../../../../project/index.js';
import { once } from '../../../../support/lazily.js';
import { folderOf, inFolder } from '../../../../support/paths.js';
import { perProject } from '../../../toolbox.js';

/** An address from the site's root may start at the page's folder, or at any that is commonly served. */
const SERVED = ['', 'public', 'static'];
const WORKER =
  /(?:\bnew\s+(?:Shared)?Worker|\bserviceWorker\s*\??\.register)\(\s*(?:['"`]([^'"`?#]+)[^'"`]*['"`]|new URL\(\s*['"`]([^'"`?#]+)[^()]*\))(?=\s*[,)])/dg;
const IMPORTED = /\b(?:from|import)\s*\(?\s*['"]([./][^'"?#]+)/dg;

/** An address that leads to a source file. */
export interface Address {
  snippet: Snippet;
  source: string;
}

/** A call that starts a web worker or a service worker. */
export interface WorkerStart extends Address {
  /** The offset just past the first argument. */
  argumentEnd: number;
}

export interface Page {
  path: string;
  text: string;
  tags: ScriptTag[];
  /** What each tag loads by its `src`. */
  scripts: Map<ScriptTag, Address>;
  /** What its inline scripts import. */
  imports(): Address[];
}

export const pagesOf = perProject((project: Project): Page[] =>
  project.files.paths.filter(isPage).map((path) => readPage(project, path)),
);

function addressOf({ isSource, resolver }: Project, snippet: Snippet, bases: string[]): Address | undefined {
  const paths = bases.map((base) => inFolder(base, snippet.text.replace(/^\//, '')));
  const source = paths.map((path) => (isSource(path) ? path : resolver.sourceAt(path))).find(Boolean);
  return source === undefined ? undefined : { snippet, source };
}

const basesFor = (file: string, { text }: Snippet): string[] => [
  folderOf(file),
  ...(text.startsWith('/') ? SERVED : []),
];

function readPage(project: Project, path: string): Page {
  const whole = wholeFile(path, project.files.textOf(path));
  const tags = scriptTags(whole.text);
  const scripts = new Map<ScriptTag, Address>();
  for (const tag of tags) {
    const { span, value = '' } = tag.attributes.get('src') ?? {};
    const name = value.replace(/[?#].*/s, '');
    if (!span || name === '' || /^(\w+:)?\/\//.test(name)) continue;
    const start = whole.text.indexOf(name, span.start);
    const snippet = sliceOf(whole, start, start + name.length);
    const address = addressOf(project, snippet, basesFor(path, snippet));
    if (address) scripts.set(tag, address);
  }
  const importsOf = ({ body }: ScriptTag): Address[] => {
    const code = sliceOf(whole, body.start, body.end);
    const names = [...code.text.matchAll(IMPORTED)].flatMap(({ indices }) =>
      indices?.[1] ? sliceOf(code, ...indices[1]) : [],
    );
    return names.flatMap((name) => addressOf(project, name, basesFor(path, name)) ?? []);
  };
  return { path, text: whole.text, tags, scripts, imports: once(() => tags.flatMap(importsOf)) };
}

/** The project's workers that a page or a source file starts. */
export function workersIn(project: Project, file: string): WorkerStart[] {
  const whole = wholeFile(file, project.files.textOf(file));
  return [...whole.text.matchAll(WORKER)].flatMap(({ 0: call, index, indices }) => {
    const snippet = sliceOf(whole, ...(indices?.[1] ?? indices?.[2] ?? [0, 0]));
    // A script's address starts at whichever page runs it, which is not always known.
    const pages = pagesOf(project).map(({ path }) => folderOf(path));
    const anyPage = [...pages.filter((folder) => file.startsWith(folder)), folderOf(file), ...pages, ...SERVED];
    const isOwn = isPage(file) || (call.includes('import.meta') && !snippet.text.startsWith('/'));
    const address = addressOf(project, snippet, isOwn ? basesFor(file, snippet) : anyPage);
    return address ? { ...address, argumentEnd: index + call.length } : [];
  });
}

/** Every start of a worker, in pages and in source files. */
export const allWorkers = perProject((project: Project): WorkerStart[] =>
  [...pagesOf(project).map(({ path }) => path), ...project.sources].flatMap((file) => workersIn(project, file)),
);
