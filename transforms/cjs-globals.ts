// Replaces what only CommonJS defines: `__dirname`, `__filename`, `require.main === module` and `typeof module` tests.
import type { GlobalSite, Guard } from '../src/model/facts/index.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import type { Transform } from '../src/rewrite/transform.js';
import { once } from '../src/support/lazily.js';
import { replace } from '../src/text/edits.js';
import { commentsIn, dedent, indentAt, startsLine } from '../src/text/layout.js';
import { declareMainTest } from './main-module-test.js';

export const cjsGlobals: Transform = {
  editSource(file) {
    if (!file.isConverted) return;
    for (const guard of file.facts.guards) unwrapGuard(file, guard);
    // Code that only runs bundled, or compiled back to CommonJS as Jest does with Babel, still has these names.
    const keepsNames = !file.module.host.node || file.module.host.onlyCompiled;
    // In `typeof require !== 'undefined' && require.main === module`, keep the test if the second half stays.
    if (!keepsNames || file.facts.globals.length === 0 || file.module.shape) file.editAll(file.facts.foldedTests);
    if (keepsNames) return;
    for (const statement of file.facts.ambientCommonJs) file.removeStatement(statement);
    const globals = new Globals(file);
    // `module.require('./a')` may have become an import.
    const isImported = (site: GlobalSite): boolean =>
      site.kind === 'require' &&
      file.module.edges.some(({ load, how }) => how !== 'require' && load.span.start === site.start);
    for (const site of file.facts.globals) if (!file.isGone(site) && !isImported(site)) globals.replace(site);
    if (file.facts.loads.some(({ kind, site }) => kind === 'resolve' && !site?.bridged)) file.declareRequire();
  },
};

/** Replaces `if (typeof module !== 'undefined') { … }` with its body. */
function unwrapGuard(file: SourceFile, { statement, body }: Guard): void {
  const { text, style } = file;
  const after = { start: body.end, end: statement.end };
  file.reword({ start: statement.start, end: body.start }, '');
  file.edit(
    replace(
      after,
      commentsIn(file.slice(after))
        .map((comment) => style.eol + comment)
        .join(''),
    ),
  );
  if (startsLine(text, body.start))
    file.editAll(dedent(text, body, indentAt(text, body.start), file.facts.multilineLiterals));
}

/** Writes the ES form of each use of a CommonJS global, and declares what that form needs. */
class Globals {
  private readonly file: SourceFile;
  private mainTest: string | undefined;

  constructor(file: SourceFile) {
    this.file = file;
  }

  replace(site: GlobalSite): void {
    const { file } = this;
    const code = this.codeFor(site.kind);
    if (code !== file.slice(site)) file.reword(site, site.shorthand ? `${site.shorthand}: ${code}` : code);
  }

  private codeFor(kind: GlobalSite['kind']): string {
    // The `require.main &&` of `require.main && require.main.filename === __filename`.
    if (kind === 'needless') return '';
    if (kind === 'dirname' || kind === 'filename') return this.location(kind);
    if (kind !== 'require')
      return (
        (kind === 'main' ? '' : '!') + (this.mainTest ??= declareMainTest(this.file, () => this.location('filename')))
      );
    this.file.declareRequire();
    return 'require';
  }

  private location(kind: 'dirname' | 'filename'): string {
    const { file } = this;
    file.declareImportMetaTypes();
    if (file.module.host.dirname) return `import.meta.${kind}`;
    const filename = `${file.builtin('fileURLToPath', 'url')}(import.meta.url)`;
    const value = kind === 'dirname' ? `${file.builtin('dirname', 'path')}(${filename})` : filename;
    // @swc/jest compiles the file into a CommonJS wrapper, where a `const __dirname` would clash with Jest's own.
    const name = kind === 'dirname' && file.module.host.loader?.declaresDirname ? this.folderName() : `__${kind}`;
    if (!file.facts.topLevelNames.includes(name))
      file.header.addSetup(`const ${name} = ${value}${file.style.semicolon}`);
    return name;
  }

  private readonly folderName = once(() => this.file.names.fresh(['currentDir'], this.file.facts.innerNames));
}
