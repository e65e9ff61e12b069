// Reads Istanbul's `coverage-final.json`, which Jest and Vitest both write. The measured files must still be on disk.
import fs from 'node:fs';
import path from 'node:path';
import { strictJson } from '../support/json-values.js';

/** The lines of one file that start a statement. They are kept as text, since the migration changes line numbers. */
export interface CoveredLines {
  run: Set<string>;
  missed: Set<string>;
  /** Whether any function of the file was called. */
  hasCalls: boolean;
}

interface FileCoverage {
  statementMap: Record<string, { start: { line: number } }>;
  s: Record<string, number>;
  f: Record<string, number>;
}

function linesOf(file: string, { statementMap, s: counts, f: calls }: FileCoverage): CoveredLines {
  const texts = fs.readFileSync(file, 'utf8').split('\n');
  const linesWhere = (wasRun: boolean): Set<number> =>
    new Set(
      Object.entries(statementMap).flatMap(([id, { start }]) => ((counts[id] ?? 0) > 0 === wasRun ? start.line : [])),
    );
  const run = linesWhere(true);
  const textsOf = (lines: number[]): Set<string> => new Set(lines.map((it) => texts[it - 1]?.trim() ?? ''));
  return {
    run: textsOf([...run]),
    missed: textsOf([...linesWhere(false)].filter((it) => !run.has(it))),
    hasCalls: Object.values(calls).some((it) => it > 0),
  };
}

export function readCoverage(folder: string, root: string): Map<string, CoveredLines> | undefined {
  const report = path.join(folder, 'coverage-final.json');
  const files = fs.existsSync(report)
    ? (strictJson(fs.readFileSync(report, 'utf8')) as Record<string, FileCoverage> | undefined)
    : undefined;
  const entries = Object.entries(files ?? {}).filter(([file]) => fs.existsSync(file));
  return (
    files &&
    new Map(entries.map(([file, it]) => [path.relative(root, file).replaceAll(path.sep, '/'), linesOf(file, it)]))
  );
}
