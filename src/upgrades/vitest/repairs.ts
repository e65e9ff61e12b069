// Repairs for `--verify`: differences between Jest and Vitest that only a failed run shows, each with the edit that
// restores Jest's behaviour.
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

/** In `toEqual(new Error('x'))`, Jest compares only the messages. Vitest also compares the classes and properties. */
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
      findings: [
        { code: 'rule-eased', file: path, details: ['Vitest', 'equality of errors', 'by message, as in Jest'] },
      ],
    };
  });
}

/**
 * Jest's snapshots held only an error's message, so they were translated to `[Error: …]`. Where Vitest received
 * `[TypeError: …]` with the same message, this writes that class in.
 */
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

/**
 * After `jest.resetModules()`, each mock factory ran again and made new mocks. Vitest keeps the old ones, with their
 * calls.
 */
function clearAfterReset(run: FailedRun): SuiteRepair[] {
  return filesWhere(run, /to (not )?(have been|be) called/).flatMap((path) => {
    const text = run.textOf(path) ?? '';
    const to = text.replace(
      /^([ \t]*)vi\.resetModules\(\)(;?\r?\n)(?!\s*vi\.clearAllMocks)/gm,
      '$&$1vi.clearAllMocks()$2',
    );
    return to === text ? [] : { path, to };
  });
}

/** Sets values under `test` in each new Vitest config, and reports them. */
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

/** A synchronous `require` could not time a test out, but the `await import()` that replaces it can. */
const allowTime = (run: FailedRun): SuiteRepair[] =>
  filesWhere(run, /(Test|Hook) timed out in (5000|10000)ms/).some((it) => run.textOf(it)?.includes('await import('))
    ? setting(run, { testTimeout: 30_000, hookTimeout: 30_000 })
    : [];

/** Jest ignores an unhandled rejection, while Vitest fails the run even if every test passes. */
const ignoreRejections = (run: FailedRun): SuiteRepair[] =>
  run.problems.length === 0 &&
  run.output.includes('Unhandled Rejection') &&
  !run.output.includes('Uncaught Exception') &&
  !run.output.includes('AssertionError')
    ? setting(run, { dangerouslyIgnoreUnhandledErrors: true })
    : [];

/** At most one repair for each file, since each is a whole new text. Later rounds make the others. */
export function suiteRepairs(run: FailedRun): SuiteRepair[] {
  const all = [compareMessages, nameErrorClasses, clearAfterReset, allowTime, ignoreRejections].flatMap((it) =>
    it(run),
  );
  return [...new Map(all.map((it) => [it.path, it])).values()];
}
