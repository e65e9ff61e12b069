// The claims on Lambda handlers that Serverless, SAM and CDK share.
import type { Loader, ToolRef } from '../../../../model/claims.js';
import { withPrefix } from '../../../../support/collections.js';
import { inFolder } from '../../../../support/paths.js';
import { claimBundle } from '../../../bundlers.js';
import type { ReadContext } from '../../../types.js';

/** Lambda turns `require` of ES modules off, and its Node may be older than the project's. */
const LAMBDA: Loader = { name: 'Lambda', limits: { requireEsm: 'none', main: false } };

/** Claims the file behind `handler: src/jobs.run`, which means the export `run` of `src/jobs.js`, `.mjs` or `.cjs`. */
export function claimHandler(
  { refer, claim }: ReadContext,
  by: ToolRef,
  base: string,
  handler: string | undefined,
): string[] {
  const [, stem, name] = /^(.*?[^./]+)\.([\w$]+)[\w$.]*$/.exec(handler ?? '') ?? [];
  if (!stem || !name) return [];
  const files = ['', '.mjs', '.cjs'].flatMap((ending) => refer({ text: stem + ending }, { by, bases: [base] }));
  claim(by, files, { kind: 'loads', role: 'entry', how: 'import', takes: [name], loader: LAMBDA, hasOwnNode: true });
  return files;
}

/** A folder that is zipped by itself has no package.json to say that it holds ES modules. */
export function claimZipped({ tools, describePackage }: ReadContext, by: ToolRef, folder: string): void {
  const hasScripts = withPrefix(tools.files.paths, `${folder}/`).some((path) => path.endsWith('.js'));
  if (hasScripts && !tools.files.has(inFolder(folder, 'package.json')))
    describePackage(by, folder, { needsOwnType: true });
}

/** Claims handlers that the deployment tool bundles to CommonJS with esbuild, in a folder outside the package. */
export function claimBundled(context: ReadContext, by: ToolRef, files: string[]): void {
  const bundle = { by, pkg: context.tools.packages.of(by.file), commands: [], base: '', outputs: [], forNode: true };
  claimBundle({ ...bundle, entries: files.map((text) => ({ text })) }, context);
}
