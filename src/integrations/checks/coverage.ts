// Coverage gates, and what their reports say.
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

/** Istanbul's table and its summary, where no file was counted. */
export const countsNoFile = (output: string): boolean =>
  /^All files\s*(\|\s*(0|Unknown)\s*){4}\|\s*\n-{5}|^Statements\s*: (Unknown|100)% \( 0\/0 \)/m.test(output);
