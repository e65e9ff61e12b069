import type { Reference } from '../../src/project/references.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { replace, type Edit } from '../../src/text/edits.js';
import { globVariants } from './manifest.js';
import { followRename, isRenamed } from './renames.js';

/** The edit that keeps a reference in a script, page or settings file reaching the same files. */
export function followReference(context: ProjectContext, reference: Reference): Edit[] {
  const { form, text, sources, base, quoted } = reference;
  const modules = sources.flatMap((path) => context.plan.modules.get(path) ?? []);
  if (form === 'one') return isRenamed(modules[0]) ? [replace(reference, followRename(text, modules[0]))] : [];
  const variants = form === 'glob' ? globVariants(context, base, text) : [];
  if (variants.length === 0) return [];
  // A shell leaves a glob that matches nothing as it is, and the command then fails on it.
  const globs = modules.some((module) => !isRenamed(module) || module.forwarded) ? [text, ...variants] : variants;
  if (!quoted || globs.length === 1) return [replace(reference, globs.join(' '))];
  const stem = text.slice(0, text.lastIndexOf('.') + 1);
  return [replace(reference, `${stem}{${globs.map((glob) => glob.slice(stem.length)).join(',')}}`)];
}
