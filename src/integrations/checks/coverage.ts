// Tells whether nyc or c8 enforces coverage thresholds (a "gate"), and whether a run measured anything.
import { inFolder } from '../../support/paths.js';
import type { Command, Toolbox } from '../types.js';

const SETTINGS = [
  '.nycrc',
  '.nycrc.json',
  '.nycrc.yml',
  '.nycrc.yaml',
  'nyc.config.js',
  'nyc.config.cjs',
  '.c8rc',
  '.c8rc.json',
];

/** `nyc --check-coverage`, `c8 --100`, or `"check-coverage": true` in the settings. */
export function hasCoverageGate({ program, args, pkg }: Command, tools: Toolbox): boolean {
  if (!/^(nyc|c8)$/.test(program)) return false;
  const texts = [
    JSON.stringify(pkg.manifest[program] ?? ''),
    ...SETTINGS.map((name) => tools.files.read(inFolder(pkg.folder, name)) ?? ''),
  ];
  return (
    args.some(({ text }) => /^(--)?check-coverage$|^--100$/.test(text)) ||
    texts.some((text) => /check-?coverage['"]?\s*:\s*true/i.test(text))
  );
}

/**
 * Whether Istanbul's table (`All files | 0 | 0 | 0 | 0` and no rows) or its summary (`0/0`) shows that no file was
 * counted. nyc prints that for ES modules, and still passes.
 */
export const countsNoFile = (output: string): boolean =>
  /^All files\s*(\|\s*(0|Unknown)\s*){4}\|\s*\n-{5}|^Statements\s*: (Unknown|100)% \( 0\/0 \)/m.test(output);
