import os from 'node:os';
import path from 'node:path';
import { Dependencies } from '../dependencies/index.js';
import { analyzeSource } from '../analyze/index.js';
import { prepareMigration } from '../migration.js';
import type { MigrateOptions } from '../model/options.js';
import { withConfig } from './config.js';
import { DiskFiles } from '../project/disk.js';
import { discover } from '../project/index.js';
import { listFiles, type Listing } from '../project/walk.js';
import { outcomeOf } from '../report/summarize.js';
import type { Outcome } from '../report/outcome.js';
import { decode } from '../text/encoding.js';

/** A project whose list of files is given, around one text that need not be on disk. */
export class FileSet extends DiskFiles {
  /** The project-relative name of the given text. */
  readonly subject: string;

  constructor(root: string, { paths, links }: Listing, file: string, text: string) {
    const subject = path.relative(root, file).replaceAll(path.sep, '/');
    super(root, { links, paths: [...new Set([...paths, subject])].sort() });
    this.subject = subject;
    this.override(subject, text.replace(/^\ufeff/, ''));
  }
}

const NO_FILES: Listing = { paths: [], links: [] };

export const inProject = (root: string, file: string, text: string): FileSet =>
  new FileSet(root, listFiles(root), file, text);

/** A file whose neighbours on disk are resolved, but are no part of the migration. */
export const inPlace = (file: string, text: string): FileSet => new FileSet(path.dirname(file), NO_FILES, file, text);

/** A text with nothing around it. Only the extension of its name counts, as `index.js` would be a public entry. */
export function standalone(filename: string | undefined, text: string): FileSet {
  const extension = /(\.d)?\.[cm]?[jt]sx?$/.exec(filename ?? '')?.[0] ?? '.js';
  return inPlace(path.join(path.parse(os.tmpdir()).root, 'esmshift-standalone', `source${extension}`), text);
}

/** The whole pipeline as a dry run, without waiting. */
export function planFiles(files: DiskFiles, options: MigrateOptions): Outcome {
  const project = discover(files);
  const facts = new Map(project.sources.map((name) => [name, analyzeSource(name, files.read(name) ?? '')]));
  return outcomeOf(
    project,
    prepareMigration({ project, facts, dependencies: new Dependencies(project) }, withConfig(options, files.root)),
    false,
  );
}

/** The new text of each existing file that changes, without a byte-order mark. */
export const newTexts = ({ changes }: Outcome): Map<string, string> =>
  new Map(changes.filter(({ before }) => before).map(({ path: name, after }) => [name, decode(after).text]));
