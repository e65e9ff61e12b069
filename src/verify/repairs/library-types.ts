// A newer release of a package may declare types that the project's `lib` or `target` lacks, such as `ErrorOptions`.
// tsc then fails inside node_modules, though the project's own code is right. `skipLibCheck` is the usual answer.
import { editSettings } from '../../formats/settings/index.js';
import { inFolder } from '../../support/paths.js';
import type { Failure, Patch } from '../types.js';
import type { Workbench } from '../workbench.js';

export function skippedLibraryTypes({ probe: { step }, problems }: Failure, bench: Workbench): Patch[] {
  const isInLibrary = problems.every(
    ({ tool, file = '' }) => tool === 'tsc' && /node_modules\/.*\.d\.[cm]?ts$/.test(file),
  );
  if (!step || problems.length === 0 || !isInLibrary) return [];
  const given = /(?:-p|--project|-b|--build)[ =](?!-)(\S+)/.exec(step.label)?.[1] ?? '';
  const path = inFolder(step.folder, given, given.endsWith('.json') ? '' : 'tsconfig.json');
  const from = bench.textOf(path);
  const to = from && editSettings(path, from, ['compilerOptions', 'skipLibCheck'], true);
  if (!from || !to || to === from) return [];
  return [{ path, from, to, findings: [{ code: 'rule-eased', file: path, details: ['tsc', 'skipLibCheck', 'true'] }] }];
}
