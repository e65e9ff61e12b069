// Differences between the runners that only a run shows, each with the edit that makes Vitest do as Jest did.
import { posix } from 'node:path';
import { endOf } from '../../analyze/syntax/nodes.js';
import { editSettings } from '../../formats/settings/index.js';
import { parseTree } from '../../integrations/sources.js';
import type { Problem } from '../../model/checks.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import { folderOf, inFolder } from '../../support/paths.js';
import { applyEdits, insert } from '../../text/edits.js';

export interface SuiteRepair {
  path: string;
  to: string;
  findings?: Finding[];
}

export interface FailedRun {
  problems: readonly Problem[];
  output: string;
  /** The Vitest configs that this run has written. */
  configs: readonly string[];
  textOf(path: string): string | undefined;
}

const filesWhere = ({ problems }: FailedRun, pattern: RegExp): string[] => [
  ...new Set(problems.flatMap(({ file, message }) => (file && pattern.test(message) ? file : []))),
];

/** Jest calls two errors equal if their messages are. */
function compareMessages(run: FailedRun): SuiteRepair[] {
  return filesWhere(
    run,
    /expected a thrown error|to (deeply|strictly) equal|to (be|have been) .*called with|to match object/,
  ).flatMap((path) => {
    const text = run.textOf(path) ?? '';
    const last = parseTree(path, text)?.statements.findLast(({ node }) => node.type === 'ImportDeclaration');
    if (!last || text.includes('addEqualityTesters')) return [];
    const lines = [
      '',
      '',
      '// Two errors are equal if their messages are.',
      `expect.addEqualityTesters([(a, b) => (a instanceof Error && b instanceof Error ? a.message === b.message : undefined)])${text[endOf(last.node) - 1] === ';' ? ';' : ''}`,
    ];
    return {
      path,
      to: applyEdits(text, [insert(endOf(last.node), lines.join(text.includes('\r\n') ? '\r\n' : '\n'))]),
    };
  });
}

/** Jest stored only an error's message. Its class is taken from the run, if the message is the same. */
function nameErrorClasses(run: FailedRun): SuiteRepair[] {
  const received = [...run.output.matchAll(/\[(\w+): (.*)\]/g)].filter(([, name]) => name !== 'Error');
  const suites = filesWhere(run, /Snapshot .* mismatched/);
  return suites
    .flatMap((it) => [it, inFolder(folderOf(it), '__snapshots__', `${posix.basename(it)}.snap`)])
    .flatMap((path) => {
      const text = run.textOf(path);
      const to =
        text &&
        received.reduce((edited, [whole, , message]) => edited.replaceAll(`[Error: ${message}]`, () => whole), text);
      return to && to !== text ? { path, to } : [];
    });
}

/** After `resetModules`, Jest ran each factory again, so the mocks were new. Vitest keeps them, with their calls. */
function clearAfterReset(run: FailedRun): SuiteRepair[] {
  return filesWhere(run, /to (not )?(have been|be) called/).flatMap((path) => {
    const text = run.textOf(path) ?? '';
    const to = text.replace(/^([ \t]*)vi\.resetModules\(\)(;?\r?\n)(?!\s*vi\.clearAllMocks)/gm, '$&$1vi.clearAllMocks()$2');
    return to === text ? [] : { path, to };
  });
}

function setting({ configs, textOf }: FailedRun, values: Record<string, unknown>): SuiteRepair[] {
  return configs.flatMap((path) => {
    const text = textOf(path) ?? '';
    const to = Object.entries(values).reduce(
      (edited, [key, value]) => editSettings(path, edited, ['test', key], value) ?? edited,
      text,
    );
    const findings = Object.entries(values).map(([key, value]): Finding => ({
      code: 'rule-eased',
      file: path,
      details: ['Vitest', key, String(value)],
    }));
    return to === text ? [] : { path, to, findings };
  });
}

/** A `require` in a test took no time of its limit, and an `await import()` does. */
const allowTime = (run: FailedRun): SuiteRepair[] =>
  filesWhere(run, /(Test|Hook) timed out in (5000|10000)ms/).some((it) => run.textOf(it)?.includes('await import('))
    ? setting(run, { testTimeout: 30_000, hookTimeout: 30_000 })
    : [];

/** Jest passes over a promise that nothing catches. */
const ignoreRejections = (run: FailedRun): SuiteRepair[] =>
  run.problems.length === 0 &&
  run.output.includes('Unhandled Rejection') &&
  !run.output.includes('Uncaught Exception') &&
  !run.output.includes('AssertionError')
    ? setting(run, { dangerouslyIgnoreUnhandledErrors: true })
    : [];

/** One for each file. The next round makes the others. */
export function suiteRepairs(run: FailedRun): SuiteRepair[] {
  const all = [compareMessages, nameErrorClasses, clearAfterReset, allowTime, ignoreRejections].flatMap((it) => it(run));
  return [...new Map(all.map((it) => [it.path, it])).values()];
}
