import type * as t from '@babel/types';
import { type Comment, parseSync } from 'oxc-parser';
import { isDeclaration, isTypeScript } from '../../support/paths.js';
import { forParsers, type Parsed } from '../syntax/parse.js';
import { toBabel } from './convert.js';
import { Unsupported } from './node.js';
import { fitsStack } from './stack.js';

function languageOf(path: string): 'jsx' | 'ts' | 'tsx' | 'dts' {
  if (!isTypeScript(path)) return 'jsx';
  return isDeclaration(path) ? 'dts' : path.endsWith('x') ? 'tsx' : 'ts';
}

const toBabelComment = ({ type, value, start, end }: Comment): t.Comment =>
  type === 'Block' ? { type: 'CommentBlock', value, start, end } : { type: 'CommentLine', value, start, end };

/**
 * What `parseSource` gives, in a fraction of its time, for a text that is a valid module as it is. Undefined for any
 * other. Only for a thread with `NATIVE_STACK_MB` of stack.
 */
export function parseNatively(path: string, text: string): Parsed | undefined {
  if (!fitsStack(text)) return undefined;
  const typed = isTypeScript(path);
  const result = parseSync(path, typed ? forParsers(text) : text, {
    lang: languageOf(path),
    sourceType: 'module',
    showSemanticErrors: !typed,
    rawTransfer: true,
  });
  if (result.errors.length > 0) return undefined;
  try {
    const { program, hasMarkup } = toBabel(result.program, text, typed);
    const needsCompiler = hasMarkup && !typed;
    // To Flow, `load<Type>(name)` is a call.
    if (needsCompiler && text.includes('@flow')) return undefined;
    const comments = result.comments.filter(({ start }) => text[start] !== '#').map(toBabelComment);
    return { ast: { type: 'File', program, comments }, moduleProblems: [], needsCompiler };
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}
