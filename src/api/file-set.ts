// Builds a project around one text, for `convertSource` and for our transforms under jscodeshift.
import os from 'node:os';
import path from 'node:path';
import type { MigrateOptions } from '../model/options.js';
import { DiskFiles } from '../project/disk.js';
import { listFiles, type Listing } from '../project/walk.js';
import type { Outcome } from '../report/outcome.js';
import { analyzeProjectNow } from '../runner/analysis.js';
import { prepareMigration } from '../runner/migration.js';
import { outcomeOf } from '../runner/outcome.js';
import { decode } from '../text/encoding.js';
import { withConfig } from '../runner/config.js';

/** The listed files as they are on disk, plus one text that need not be there. */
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

/** A file outside any project. Its requires resolve to the files on disk, but those are not migrated. */
export const inPlace = (file: string, text: string): FileSet => new FileSet(path.dirname(file), NO_FILES, file, text);

/**
 * A text with no project. Only the extension of its name is used, since an `index.js` would count as a public entry.
 */
export function standalone(filename: string | undefined, text: string): FileSet {
  const extension = /(\.d)?\.[cm]?[jt]sx?$/.exec(filename ?? '')?.[0] ?? '.js';
  return inPlace(path.join(path.parse(os.tmpdir()).root, 'esmshift-standalone', `source${extension}`), text);
}

/** Runs the whole pipeline as a dry run, synchronously. */
export function planFiles(files: DiskFiles, options: MigrateOptions): Outcome {
  const analysis = analyzeProjectNow(files, withConfig(options, files.root));
  return outcomeOf(prepareMigration(analysis), false);
}

/** The new text of each existing file that changes, without a byte-order mark. */
export const newTexts = ({ changes }: Outcome): Map<string, string> =>
  new Map(changes.filter(({ before }) => before).map(({ path: name, after }) => [name, decode(after).text]));
