// What `--verify` and `--upgrade` did, as rows and lines that each reporter lays out in its own way.
import type { Rehearsed, Verified } from '../model/checks.js';
import type { Report } from './types.js';

const STATUS: Record<Verified['status'] | Rehearsed['status'], string> = {
  passed: 'passed',
  'as-before': 'as before',
  'left-out': 'left out',
  'not-rehearsed': 'not rehearsed',
  failed: 'failed',
  'not-run': 'would be run',
};

export const CHECK_HEADINGS = ['Check', 'Before', 'After', 'Result'];

/** The project's checks, then the programs that were started before and after the migration (the rehearsals). */
export const checkRows = ({ verified = [], rehearsed = [] }: Report): string[][] =>
  [...verified, ...rehearsed].map(({ command, before = '', after = '', status }) => [
    command,
    before,
    after,
    STATUS[status],
  ]);

/** One line for each tool that `--upgrade` added, raised or replaced. */
export const upgradeLines = ({ upgrades = [] }: Report): string[] =>
  upgrades.map(({ summary, status }) => (status === 'taken-back' ? `Rolled back: ${summary}` : summary));
