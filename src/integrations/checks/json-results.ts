// Reads the JSON reports that test runners and ESLint write when the hook in `src/run/hooks/results.cts` asks them to.
import type { Problem, Results } from '../../model/checks.js';

/** The shape of `jest --json`, which Vitest and our listener for Mocha write too. */
interface TestReport {
  testResults: {
    name: string;
    status?: string;
    message?: string;
    assertionResults: {
      ancestorTitles: string[];
      title: string;
      status: string;
      duration?: number | null;
      failureMessages?: string[] | null;
      numPassingAsserts?: number;
      // Under Vitest, `src/run/hooks/count-assertions.mts` puts the count here.
      meta?: { assertions?: number };
    }[];
  }[];
}

/** The shape of `eslint --format json`. */
type LintReport = {
  filePath: string;
  messages: {
    ruleId: string | null;
    severity: number;
    message: string;
    line?: number;
    fatal?: boolean;
    fix?: Problem['fix'];
  }[];
}[];

/** The name of the failure of a test file in which no test could run. */
export const WHOLE_SUITE = 'the whole suite';

function ofTests({ testResults }: TestReport, tool: string): Results {
  const results: Required<Results> = { problems: [], passed: [], tests: [] };
  for (const { name: file, status, message = '', assertionResults } of testResults) {
    for (const test of assertionResults) {
      const name = [...test.ancestorTitles.filter(Boolean), test.title].join(' > ');
      const outcome = test.status === 'passed' || test.status === 'failed' ? test.status : 'skipped';
      results.tests.push({
        tool,
        name,
        file,
        status: outcome,
        assertions: test.meta?.assertions ?? test.numPassingAsserts,
      });
      if (test.status === 'passed') results.passed.push({ name, file, milliseconds: test.duration ?? undefined });
      if (test.status === 'failed')
        results.problems.push({ tool, name, file, message: test.failureMessages?.join('\n') ?? '', isTest: true });
    }
    // A file can fail with no failed test, as when one of its imports throws.
    if (status === 'failed' && !assertionResults.some((it) => it.status === 'failed'))
      results.problems.push({ tool, name: WHOLE_SUITE, file, message, isTest: true });
  }
  return results;
}

const ofEslint = (files: LintReport): Problem[] =>
  files.flatMap(({ filePath: file, messages }) =>
    messages.map(({ ruleId, severity, message, line, fatal, fix }) => ({
      tool: 'ESLint',
      name: ruleId ?? (fatal ? 'parse' : 'unused directive'),
      file,
      line,
      message,
      isWarning: severity < 2,
      isFatal: fatal === true,
      fix,
    })),
  );

export const readReport = (tool: string, report: unknown): Results =>
  tool === 'ESLint' ? { problems: ofEslint(report as LintReport), passed: [] } : ofTests(report as TestReport, tool);
