import type * as t from '@babel/types';
import { startOf } from '../../formats/nodes.js';
import type { Load } from '../../model/facts/index.js';
import { emptyUse } from './use.js';

const IN_JSDOC = /(?:\bimport\(\s*|@import\s[^'"@]*?\bfrom\s*)(['"])([^'"\n]+)\1/g;
const IN_UNREAD_TEXT = /\brequire\(\s*(['"])([^'"\n]{1,500})\1/g;

/** One for all, since a file can have hundreds of these loads, and a worker sends each object. */
const UNUSED = Object.freeze(emptyUse());

function loadsMatching(pattern: RegExp, text: string, offset: number, kind: Load['kind']): Load[] {
  const loads: Load[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [, , specifier = ''] = match;
    const span = { start: offset + match.index, end: offset + pattern.lastIndex };
    const argument = { start: span.end - specifier.length - 2, end: span.end };
    loads.push({ kind, specifier, argument, literal: true, span, timing: 'load', use: UNUSED });
  }
  return loads;
}

export function jsdocLoads(comments: t.Comment[]): Load[] {
  return comments
    .filter(({ type, value }) => type === 'CommentBlock' && value.startsWith('*') && value.includes('import'))
    .flatMap((comment) => loadsMatching(IN_JSDOC, comment.value, startOf(comment) + 2, 'type'));
}

/** The likely requires of a file that was not parsed, so that their targets stay ready for it. */
export function guessedLoads(text: string): Load[] {
  return loadsMatching(IN_UNREAD_TEXT, text, 0, 'require').map((load) => ({
    ...load,
    use: { ...load.use, escapes: true },
  }));
}
