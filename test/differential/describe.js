import { toSections } from './render.js';

/** A project in the format of `regressions/`, under comment lines that say what went wrong and what it became. */
export function describeFailure(title, texts, { kind, detail, migrated }) {
  const { 'package.json': _, ...sources } = migrated;
  const withoutStack = detail.replace(/^ +at .*node:.*\n/gm, '').trim();
  const notes = `${title}: ${kind}\n${withoutStack}\nThe migration gave:\n${toSections(sources).trim()}`;
  return `${notes.replace(/^/gm, '# ')}\n${toSections(texts)}`;
}
