import type { Reference } from '../../src/project/references.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { replace } from '../../src/text/edits.js';
import type { Edit } from '../../src/model/text.js';
import { globVariants } from './manifest.js';
import { followRename, isRenamed } from './renames.js';

/** The edit that keeps a reference in a script, page or settings file reaching the same files. */
export function followReference(context: ProjectContext, reference: Reference): Edit[] {
  const { form, text, sources, base, quoted } = reference;
  const modules = sources.flatMap((path) => context.plan.modules.get(path) ?? []);
  if (form === 'one') return isRenamed(modules[0]) ? [replace(reference, followRename(text, modules[0]))] : [];
  const needed = form === 'glob' ? globVariants(context, base, text) : [];
  if (needed.length === 0) return [];
  // A glob that the command has already would run its files twice.
  const isPresent = (glob: string): boolean =>
    context.project.references.some(
      (it) => it.file === reference.file && it.script === reference.script && it.text === glob,
    );
  const variants = needed.filter((glob) => !isPresent(glob));
  // A shell leaves a glob that matches nothing as it is, and the command then fails on it.
  const globs = modules.some((module) => !isRenamed(module) || module.forwarded) ? [text, ...variants] : variants;
  if (globs.length === 0)
    return [replace({ start: reference.start - (quoted ? 2 : 1), end: reference.end + Number(quoted) }, '')];
  if (!quoted || globs.length === 1) return [replace(reference, globs.join(' '))];
  const stem = text.slice(0, text.lastIndexOf('.') + 1);
  return [replace(reference, `${stem}{${globs.map((glob) => glob.slice(stem.length)).join(',')}}`)];
}
