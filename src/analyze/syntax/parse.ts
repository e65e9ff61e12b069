// Parses a source file with Babel, without being told its dialect or whether it is a module.
import type * as Babel from '@babel/parser';
import type { File } from '@babel/types';
import { lazily } from '../../support/lazily.js';
import { isDeclaration, isTypeScript } from '../../support/paths.js';

const babel = lazily<typeof Babel>('@babel/parser');

export interface SyntaxProblem {
  at: number;
  /** Babel's `reasonCode`. */
  reason: string;
  message: string;
}

export interface Parsed {
  ast: File;
  /** Syntax that CommonJS allows and an ES module does not, such as `with` or a top-level `return`. */
  moduleProblems: SyntaxProblem[];
  /** JavaScript that parsed only with plugins, such as JSX, Flow or decorators. */
  needsCompiler: boolean;
}

const ASSERT_IN_IMPORT = /(\bimport\(\s*['"][^'"\n]*['"]\s*,\s*\{\s*)assert(?=\s*:)/g;
const EXPORTED_AMBIENT = /\bexport(?= +declare +(global\b|module +['"]))/g;
const PROPOSALS: Babel.ParserPlugin[] = ['decoratorAutoAccessors', 'deferredImportEvaluation', 'sourcePhaseImports'];

/** Plugin sets to try in turn. Plain JavaScript comes first, since each plugin slows the parser. */
function dialectsOf(path: string): Babel.ParserPlugin[][] {
  if (!isTypeScript(path)) {
    return [[], ['jsx', 'flow', 'decorators-legacy', 'exportDefaultFrom', ...PROPOSALS], ['decorators', ...PROPOSALS]];
  }
  const base: Babel.ParserPlugin[] = [['typescript', { dts: isDeclaration(path) }], ...PROPOSALS];
  if (path.endsWith('x')) base.push('jsx');
  return [
    [...base, 'decorators-legacy'],
    [...base, 'decorators'],
  ];
}

function problemOf(error: unknown): SyntaxProblem {
  if (error instanceof RangeError || !(error instanceof Error)) throw error;
  const { pos = 0, reasonCode = '' } = error as { pos?: number; reasonCode?: string };
  return { at: pos, reason: reasonCode, message: error.message.replace(/\.? \(\d+:\d+\)$/, '') };
}

interface Attempt {
  ast?: File;
  problems: SyntaxProblem[];
}

function attempt(text: string, sourceType: 'module' | 'script', plugins: Babel.ParserPlugin[]): Attempt {
  try {
    const ast = babel().parse(text, {
      sourceType,
      plugins: [...plugins, 'deprecatedImportAssert'],
      errorRecovery: true,
      attachComment: false,
      // Babel needs these for import phases, but crashes on them when the options end in a comma.
      createImportExpressions: text.includes('import.defer') || text.includes('import.source'),
      allowReturnOutsideFunction: sourceType === 'script',
      allowNewTargetOutsideFunction: sourceType === 'script',
    });
    return { ast, problems: (ast.errors ?? []).map(problemOf) };
  } catch (error) {
    return { problems: [problemOf(error)] };
  }
}

/**
 * Patches two things that tsc accepts and Babel rejects: `import('a', { assert: … })` as a type, and
 * `export declare global`. No offset changes.
 */
const patchedForBabel = (source: string): string =>
  source.replace(ASSERT_IN_IMPORT, '$1with  ').replace(EXPORTED_AMBIENT, '      ');

/**
 * Parses as a module first, since nearly all CommonJS is valid as one, and as a script if that fails. If every dialect
 * fails, returns the error of the one that got furthest.
 */
export function parseSource(path: string, source: string): Parsed | SyntaxProblem {
  const text = isTypeScript(path) ? patchedForBabel(source) : source;
  let furthest: SyntaxProblem | undefined;
  for (const plugins of dialectsOf(path)) {
    const needsCompiler = plugins.length > 0 && !isTypeScript(path);
    const module = attempt(text, 'module', plugins);
    // In TypeScript, errors that Babel can recover from are left for tsc to judge.
    if (module.ast && (module.problems.length === 0 || isTypeScript(path))) {
      const moduleProblems = module.problems.filter(({ reason }) => reason === 'IllegalReturn');
      return { ast: module.ast, moduleProblems, needsCompiler };
    }
    const script = attempt(text, 'script', plugins);
    if (script.ast && script.problems.length === 0) {
      return { ast: script.ast, moduleProblems: module.problems, needsCompiler };
    }
    const isModule = script.problems.some(({ reason }) => reason === 'ImportOutsideModule');
    const [problem] = isModule ? module.problems : script.problems;
    if (problem && (!furthest || problem.at > furthest.at)) furthest = problem;
  }
  return furthest ?? { at: 0, reason: '', message: 'Unexpected syntax' };
}
