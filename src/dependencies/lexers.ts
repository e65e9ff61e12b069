// Lists a file's exports with cjs-module-lexer (as Node does) or es-module-lexer. Both are fastest as WebAssembly,
// which cannot start under a limit such as `ulimit -v`, so each falls back to its JavaScript build.
import * as cjsLexer from 'cjs-module-lexer';
import type * as EsmLexer from 'es-module-lexer';
import { lazily, once } from '../support/lazily.js';

const commonJsLexer = once((): typeof cjsLexer => {
  try {
    cjsLexer.initSync();
    return cjsLexer;
  } catch {
    // `require` reaches its JavaScript build.
    return lazily<typeof cjsLexer>('cjs-module-lexer')();
  }
});

const moduleLexer = once((): typeof EsmLexer => {
  try {
    const lexer = lazily<typeof EsmLexer>('es-module-lexer')();
    lexer.parse('');
    return lexer;
  } catch {
    return lazily<typeof EsmLexer>('es-module-lexer/js')();
  }
});

/** The export names that Node finds in CommonJS text, and the modules that the text re-exports. */
export function lexCommonJs(text: string): cjsLexer.Exports {
  const lexer = commonJsLexer();
  try {
    return lexer.parse(text);
  } catch {
    return { exports: [], reexports: [] };
  }
}

export function lexModule(text: string): ReturnType<typeof EsmLexer.parse> | undefined {
  const lexer = moduleLexer();
  try {
    return lexer.parse(text);
  } catch {
    return undefined;
  }
}
