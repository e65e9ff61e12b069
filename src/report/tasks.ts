// Words what remains for a person as tasks that can be handed on: each has a place, a cause, a recipe and a test.
import type { RemediedBlocker } from '../model/blockers.js';
import type { FileChange } from '../model/changes.js';
import type { Role } from '../model/checks.js';
import { type Finding, messages } from '../model/diagnostics/catalog.js';
import { compareText, memoize } from '../support/collections.js';
import { inFolder, shellWord } from '../support/paths.js';
import { ownCommand } from '../support/self.js';
import { decode } from '../text/encoding.js';
import type { Wording } from './diagnostics.js';
import { Lines } from './lines.js';
import { hunksOf, type Hunk } from './patch.js';
import type { Task } from './types.js';

/** What the tasks need to know of the project. */
export interface TaskSetting {
  /** The commands of the project's checks that cover a file, such as `npm run test`. All roles, if none is given. */
  checksOf(file: string, roles?: readonly Role[]): string[];
  /** The folder of the file's package, if that package has not become `"type": "module"`. */
  unconvertedFolderOf(file: string): string | undefined;
}

export interface TaskInput {
  findings: readonly Finding[];
  blockers: readonly RemediedBlocker[];
  changes: readonly FileChange[];
  wording: Wording;
  setting: TaskSetting | undefined;
  originalText(path: string): string | undefined;
}

/** The line that an old line has become. A line that was replaced gives the start of its replacement. */
function lineAfter(hunks: Hunk[], line: number): number {
  let shift = 0;
  for (const hunk of hunks) {
    let old = hunk.oldStart;
    for (const [sign] of hunk.lines) {
      if (sign !== '+' && old >= line) return Math.max(1, line + shift);
      if (sign === ' ' || sign === '-') old++;
      if (sign === '+') shift++;
      if (sign === '-') shift--;
    }
  }
  return Math.max(1, line + shift);
}

class TaskWriter {
  private readonly changeOf: Map<string, FileChange>;
  private readonly hunksOf = memoize(hunksOf);

  constructor(private readonly input: TaskInput) {
    this.changeOf = new Map(input.changes.filter(({ before }) => before).map((it) => [it.path, it]));
  }

  beforeMerge(finding: Finding): Task {
    const task = this.describe(finding);
    const { shownBy, editsLine } = messages[finding.code];
    const lineTest = editsLine && finding.at !== undefined ? this.lineIsGone(finding.file, task) : [];
    const checks = shownBy === 'verify-run' ? [`${ownCommand()} --verify`] : this.checks(finding, shownBy);
    return {
      kind: 'before-merge',
      ...task,
      ...(finding.command !== undefined && { command: finding.command }),
      doneWhen: allOf([...lineTest, ...checks]),
    };
  }

  /** A `.cjs` file is converted only when it is named, so the command names those that the blocker holds. */
  convert({ cause, files, remedy }: RemediedBlocker): Task {
    const task = this.describe(cause);
    const renamed = files
      .map((it) => this.pathAfter(it))
      .filter((it) => /\.c[jt]s$/.test(it))
      .sort();
    const folder = this.input.setting?.unconvertedFolderOf(files[0] ?? cause.file);
    const isModule =
      folder === undefined ? [] : `grep -q '"type": *"module"' ${shellWord(inFolder(folder, 'package.json'))}`;
    const [first] = renamed;
    return {
      kind: 'convert',
      ...task,
      recipe: remedy ?? task.recipe,
      command: [ownCommand(), '--upgrade', ...renamed.map(shellWord)].join(' '),
      doneWhen: allOf([first === undefined ? isModule : `test ! -e ${shellWord(first)}`, this.checks(cause)].flat()),
    };
  }

  private describe(finding: Finding): Omit<Task, 'kind' | 'doneWhen'> {
    const { code, title, file, line, reason, fix } = this.input.wording(finding);
    const change = this.changeOf.get(file);
    return {
      code,
      title,
      file: this.pathAfter(file),
      line: change && finding.at ? lineAfter(this.hunksOf(change), line) : line,
      cause: reason.trim(),
      recipe: fix,
      example: { ...messages[finding.code].example },
    };
  }

  private pathAfter(path: string): string {
    return this.changeOf.get(path)?.newPath ?? path;
  }

  private checks({ file }: Finding, roles?: readonly Role[]): string[] {
    const { setting } = this.input;
    const narrow = setting?.checksOf(file, roles) ?? [];
    return narrow.length > 0 ? narrow : (setting?.checksOf(file) ?? []);
  }

  /** A command that fails for as long as the file has the line that is to be edited, such as `FROM node:18`. */
  private lineIsGone(oldPath: string, { file, line }: Pick<Task, 'file' | 'line'>): string[] {
    const change = this.changeOf.get(oldPath);
    const text = change ? decode(change.after).text : (this.input.originalText(oldPath) ?? '');
    // Without a YAML list's dash, which grep would take for a flag.
    const written = new Lines(text)
      .at(line)
      ?.replace(/^[-\s]+/, '')
      .trim();
    return written ? [`! grep -qF ${shellWord(written)} ${shellWord(file)}`] : [];
  }
}

/** A project with no check at all can still show that nothing is left to convert. */
const allOf = (commands: string[]): string => (commands.length > 0 ? commands.join(' && ') : `${ownCommand()} --check`);

/** First what must be settled before the merge, by file. Then what would convert more, most files first. */
export function listTasks(input: TaskInput): Task[] {
  const writer = new TaskWriter(input);
  const urgent = input.findings
    .filter(({ code }) => messages[code].todo || messages[code].severity === 'error')
    .map((it) => writer.beforeMerge(it))
    .sort((a, b) => compareText(a.file, b.file) || a.line - b.line || compareText(a.cause, b.cause));
  const all = [...urgent, ...input.blockers.map((it) => writer.convert(it))];
  return [...new Map(all.map((task) => [JSON.stringify(task), task])).values()];
}
