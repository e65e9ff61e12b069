// Implements `convertSource`: plans a migration around one text, and returns what becomes of that text.
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import type { Target } from '../model/options.js';
import { findProjectRoot, realPath } from '../project/find-project.js';
import type { Diagnostic, Rung } from '../report/types.js';
import { itemAt } from '../support/collections.js';
import { checkOptions } from '../runner/check-options.js';
import { type FileSet, inPlace, inProject, newTexts, planFiles, standalone } from './file-set.js';

export interface ConvertOptions {
  /** Where the text lives, or would. Its extension gives the language, and its folder the project. */
  filename?: string;
  /** Look for no project, and take only the extension from `filename`. */
  standalone?: boolean;
  /** The oldest Node version that the output must run on, such as `18.20`. */
  node?: string;
  /** Detected from the project when left out. */
  target?: Target;
}

export interface Converted {
  /** The text as a migration of its whole project would leave it. */
  code: string;
  /** Null for what is not a module, such as a declaration file or a classic script. */
  rung: Rung | null;
  /** Those of this text, and those elsewhere in the project that caused them. */
  diagnostics: Diagnostic[];
}

export function convertText(source: string, options: ConvertOptions): Converted {
  if (typeof source !== 'string') throw new EsmshiftError('The source must be a string.');
  checkOptions(options, ['filename', 'standalone', 'node', 'target']);
  const files = filesAround(source, options);
  const outcome = planFiles(files, { node: options.node, target: options.target });
  const text = newTexts(outcome).get(files.subject);
  return {
    code: text === undefined ? source : (source.startsWith('\ufeff') ? '\ufeff' : '') + text,
    rung: outcome.report.files.find((file) => file.path === files.subject)?.rung ?? null,
    diagnostics: diagnosticsOf(files.subject, outcome.report.diagnostics),
  };
}

function filesAround(source: string, options: ConvertOptions): FileSet {
  if (options.filename === undefined || options.standalone) return standalone(options.filename, source);
  const file = realPath(path.resolve(options.filename));
  const root = findProjectRoot(file);
  return root === undefined ? inPlace(file, source) : inProject(root, file, source);
}

/**
 * A file's diagnostics and their causes. `cause` is an index into the list, so it is renumbered for the shorter one.
 */
function diagnosticsOf(file: string, all: Diagnostic[]): Diagnostic[] {
  const causeOf = ({ cause }: Diagnostic): Diagnostic | undefined => itemAt(all, cause);
  const kept = new Set(all.filter((diagnostic) => diagnostic.file === file));
  for (const diagnostic of kept) kept.add(causeOf(diagnostic) ?? diagnostic);
  const list = [...kept];
  return list.map((diagnostic) => {
    const cause = causeOf(diagnostic);
    return cause ? { ...diagnostic, cause: list.indexOf(cause) } : diagnostic;
  });
}
