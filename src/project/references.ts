import { posix } from 'node:path';
import type { Span } from '../model/text.js';
import type { DiskFiles } from './disk.js';
import { isGlob, matching, withPrefix } from './globs.js';
import { fixtureFolderOf, folderOf, inFolder } from '../support/paths.js';
import { scriptsOf, type Package, type Packages } from './packages.js';
import type { Resolver } from './resolve/index.js';
import { commandsOf, programOf, type Word } from './shell.js';
import { TOOLS, type Tool } from './tools/records.js';

/** Source files that something other than code names: a script, a page, a Makefile, a tool's settings. */
export interface Reference extends Span {
  /** The file that holds the reference; for a script, offsets are in the script's own text. */
  file: string;
  script?: string;
  /** As written, without quotes. */
  text: string;
  /** The folder that `text` is relative to. */
  base: string;
  sources: string[];
  /** `one` file, a `glob`, a `folder` that a test runner searches, or a `package` that leads to its `main`. */
  form: 'one' | 'glob' | 'folder' | 'package';
  role: 'started' | 'required' | 'test' | 'classic-script' | 'module-script' | 'named';
  runner?: Tool;
  quoted?: boolean;
}

const STARTERS = /^(node|nodejs|nodemon|node-dev|forever|supervisor|ts-node|ts-node-dev|tsx|babel-node|electron)$/;
const PRELOAD_FLAGS = /^(-r|--require|--file|--reporter|-R|--config|--ui)$/;
const TEXT_FILES =
  /(^|\/)(Makefile|Procfile|Dockerfile[^/]*|mocha\.opts|\.(mocharc|nycrc|c8rc|taprc|swcrc)[^/]*|(nodemon|jasmine|jest\.config|launch|pm2|ecosystem|vercel)\.json|[^/]+\.(sh|ya?ml|toml|service|cmd|bat|ps1))$/;
const SOURCE_NAME = /(?<![\w@./*-])[\w@./*{},-]*[\w*}]\.[cm]?[jt]s(?![\w.])/g;
const SCRIPT_TAG = /<script\b[^>]*?\bsrc\s*=\s*["']?([^"'\s>?#]+)[^>]*>/dgi;
const IN_NODE_OPTIONS = /(?<=NODE_OPTIONS=(?:'[^']*|"[^"]*|\S*))(?:-r|--require)[= ](\.[^\s'"\\]+)/dg;
const IN_INLINE_CODE = /\b(?:require|import)\(\s*\\?['"](\.[^'"\\]*)/dg;

export class ReferenceFinder {
  readonly references: Reference[] = [];
  private readonly files: DiskFiles;
  private readonly sources: readonly string[];
  private readonly resolver: Resolver;

  constructor(files: DiskFiles, sources: readonly string[], resolver: Resolver) {
    this.files = files;
    this.sources = sources;
    this.resolver = resolver;
  }

  find(packages: Packages): Reference[] {
    for (const pkg of packages.all) for (const [name, text] of scriptsOf(pkg)) this.inScript(pkg, name, text);
    for (const file of this.files.paths) {
      if (/\.(html?|ejs|hbs|njk)$/.test(file)) this.inPage(file);
      else if (TEXT_FILES.test(file) && !/lock\.ya?ml$/.test(file) && !fixtureFolderOf(file))
        this.inText(file, packages.of(file));
    }
    return this.references;
  }

  private add(reference: Omit<Reference, 'sources' | 'form'>): boolean {
    const name = inFolder(reference.base, reference.text);
    const inside = reference.role === 'test' && name !== '' ? withPrefix(this.sources, `${name}/`) : [];
    const one = inside.length > 0 || isGlob(name) || name.startsWith('..') ? undefined : this.resolver.sourceAt(name);
    // A package's folder goes through `main`, and to most tools a folder does not mean its index.
    const isFolder =
      one !== undefined &&
      !one.startsWith(name + (posix.extname(one) && one !== name ? '.' : '')) &&
      withPrefix(this.files.paths, name && `${name}/`).length > 0;
    const isPackage = this.files.has(inFolder(name, 'package.json'));
    if (isFolder && (reference.role === 'named' || reference.role === 'test')) return false;
    if (isFolder && isPackage) return this.references.push({ ...reference, sources: [one], form: 'package' }) > 0;
    const sources = isGlob(name) ? matching(this.sources, name) : one ? [one] : inside;
    if (sources.length > 0)
      this.references.push({ ...reference, sources, form: isGlob(name) ? 'glob' : one ? 'one' : 'folder' });
    return sources.length > 0;
  }

  private inScript(pkg: Package, script: string, text: string): void {
    const place = { file: pkg.path, script, base: pkg.folder };
    let base = pkg.folder;
    for (const words of commandsOf(text)) {
      if (words[0]?.text === 'cd') base = inFolder(base, words[1]?.text ?? '');
      else this.inCommand(words, text, { ...place, base });
    }
    for (const { 1: name = '', indices } of [...text.matchAll(IN_INLINE_CODE), ...text.matchAll(IN_NODE_OPTIONS)]) {
      const [start = 0, end = 0] = indices?.[1] ?? [];
      this.add({ ...place, start, end, text: name, role: 'required' });
    }
  }

  private inCommand(words: Word[], script: string, place: Pick<Reference, 'file' | 'script' | 'base'>): void {
    const runner = TOOLS.find(({ runners }) => words.some((word) => runners?.includes(programOf(word) ?? '')));
    const starts = words.some((word) => STARTERS.test(programOf(word) ?? ''));
    let namesTests = false;
    for (const [index, word] of words.entries()) {
      const [, flag = words[index - 1]?.text ?? '', text = word.text] = /^(--?[\w-]+)=(.*)$/s.exec(word.text) ?? [];
      const start = script.indexOf(text, word.start);
      const isPreload = PRELOAD_FLAGS.test(flag);
      const isPath = /[./]/.test(text) || (index > 0 && !isPreload && (runner !== undefined || starts));
      if (start === -1 || start >= word.end || !isPath || /^-|\s|node_modules/.test(text)) continue;
      const role = isPreload ? 'required' : runner ? 'test' : starts || index === 0 ? 'started' : 'named';
      const isFound = this.add({ ...place, start, end: start + text.length, text, role, runner, quoted: word.quoted });
      namesTests ||= isFound && role === 'test';
    }
    // Jest's arguments only narrow the files that it finds by itself.
    if (!runner || (namesTests && runner.package !== 'jest')) return;
    const prefix = place.base && `${place.base}/`;
    const pattern = script.includes('--recursive') ? /^test\// : runner.defaultTests;
    const sources = withPrefix(this.sources, prefix).filter((name) => pattern?.test(name.slice(prefix.length)));
    const span = { start: words[0]?.start ?? 0, end: words.at(-1)?.end ?? 0 };
    this.references.push({ ...place, ...span, text: '', sources, form: 'folder', role: 'test', runner });
  }

  private inText(file: string, pkg: Package): void {
    const runner = /mocha/.test(posix.basename(file)) ? TOOLS.find((tool) => tool.package === 'mocha') : undefined;
    const content = this.files.read(file) ?? '';
    for (const { 0: text, index: start } of content.matchAll(SOURCE_NAME)) {
      const isStarted = /\bnode\W+(-\S+\s+)*$/.test(content.slice(Math.max(0, start - 60), start));
      const role = runner ? 'test' : isStarted ? 'started' : 'named';
      const place = { file, start, end: start + text.length, text, role, runner, quoted: true } as const;
      if (!this.add({ ...place, base: folderOf(file) }) && pkg.folder !== folderOf(file))
        this.add({ ...place, base: pkg.folder });
    }
  }

  private inPage(file: string): void {
    for (const { 0: tag, 1: text = '', indices } of (this.files.read(file) ?? '').matchAll(SCRIPT_TAG)) {
      const [start = 0, end = 0] = indices?.[1] ?? [];
      const role = /\btype\s*=\s*["']?module/i.test(tag) ? 'module-script' : 'classic-script';
      // An address from the site's root may start at the page's folder, or at any that is commonly served.
      const bases = text.startsWith('/') ? [folderOf(file), '', 'public', 'static'] : [folderOf(file)];
      if (!/^(\w+:)?\/\//.test(text)) bases.some((base) => this.add({ file, start, end, text, role, base }));
    }
  }
}
