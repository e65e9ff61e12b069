// Answers a jscodeshift worker's request with a dry run of one transform.
import path from 'node:path';
import { groupBy, memoize } from '../../support/collections.js';
import type { MigrateOptions } from '../../model/options.js';
import { DiskFiles } from '../../project/disk.js';
import { listFiles } from '../../project/walk.js';
import type { Diagnostic } from '../../report/types.js';
import { encode } from '../../text/encoding.js';
import { checkOptions } from '../../runner/check-options.js';
import { FileSet, newTexts, planFiles, standalone } from '../../api/file-set.js';
import { findProjectRoot } from '../../project/find-project.js';
import type { PlannedFile, PlanRequest } from './protocol.js';

const NOT_UTF8 = 'is left as it is: it is not UTF-8, and jscodeshift would damage it. Use `esmshift run`.';

/** Every source file of a project, as one transform leaves it. */
export function planProject(root: string, request: PlanRequest): Record<string, PlannedFile> {
  const files = new DiskFiles(root);
  const subject = files.relative(request.file);
  if (asJscodeshiftReads(files, subject) !== request.source) files.override(subject, request.source);
  // A nested package may be a project of its own, and must get one plan whichever file comes first.
  const isOwn = memoize((folder: string) => (findProjectRoot(path.join(folder, 'file')) ?? root) === root);
  const planned = [...planEach(files, request)].map(([name, file]) => [files.absolute(name), file] as const);
  return Object.fromEntries(planned.filter(([file]) => isOwn(path.dirname(file))));
}

/** For a test of a transform, which passes a fixture or a string with no file behind it. */
export function planAlone(request: PlanRequest): Record<string, PlannedFile> {
  const { file, source, scope } = request;
  const files = scope === 'fixture' ? aroundFixture(file, source) : standalone(file, source);
  const planned = planEach(files, request).get(files.subject);
  return planned ? { [file]: planned } : {};
}

/** A fixture's project is its folder, without the other fixtures. */
function aroundFixture(file: string, source: string): FileSet {
  const { paths, links } = listFiles(path.dirname(file));
  const helpers = paths.filter((name) => !/\.(input|output)\.\w+$/.test(name));
  return new FileSet(path.dirname(file), { paths: helpers, links }, file, source);
}

function planEach(files: DiskFiles, { id, options }: PlanRequest): Map<string, PlannedFile> {
  checkOptions(options, ['node', 'target']);
  const outcome = planFiles(files, { ...(options as MigrateOptions), only: [id], skip: [], ts6: false });
  const texts = newTexts(outcome);
  const diagnostics = groupBy(outcome.report.diagnostics, ({ file }) => file);
  const plannedFile = (name: string): PlannedFile => {
    const [before, after] = [asJscodeshiftReads(files, name), texts.get(name)];
    if (after !== undefined && before !== files.read(name)) return { before, messages: [NOT_UTF8] };
    return { before, after, messages: (diagnostics.get(name) ?? []).map(describe) };
  };
  return new Map(files.paths.filter((name) => files.isSource(name)).map((name) => [name, plannedFile(name)]));
}

/** A file's text as jscodeshift sees it, which decodes every file as UTF-8. */
function asJscodeshiftReads(files: DiskFiles, name: string): string {
  const { text = '', encoding } = files.decoded(name) ?? {};
  if (!encoding || encoding.charset === 'utf8') return text;
  return encode(text, encoding)
    .toString()
    .replace(/^\ufeff/, '');
}

const describe = ({ line, column, code, reason, fix }: Diagnostic): string =>
  `${line}:${column} ${code}: ${reason} ${fix}`;
