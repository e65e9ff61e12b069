// Rehearses `npm pack` by listing its files. npm-packlist does that, since npm 10 runs `prepare` even with
// `--ignore-scripts`.
import fs from 'node:fs';
import path from 'node:path';
import { analyzeSource } from '../../analyze/index.js';
import { lazily } from '../../support/lazily.js';
import { folderOf, inFolder, isRelative } from '../../support/paths.js';
import type { Observation, Probe } from '../types.js';
import type { RehearsalContext } from './context.js';

type Packlist = (tree: object) => Promise<string[]>;

const packlist = lazily<Packlist>('npm-packlist');

const MAX_SIZE = 500_000;

/** Whether all that a packed file loads by a relative path is packed too, as far as it exists. */
function hasItsImports(folder: string, file: string, packed: ReadonlySet<string>): boolean {
  const text =
    /\.[cm]?js$/.test(file) && fs.statSync(path.join(folder, file)).size < MAX_SIZE
      ? fs.readFileSync(path.join(folder, file), 'utf8')
      : '';
  const specifiers = analyzeSource(file, text).loads.flatMap(({ specifier = '', kind }) =>
    isRelative(specifier) && kind !== 'type' ? specifier : [],
  );
  return specifiers.every((specifier) => {
    const names = ['', '.js', '.json', '/index.js'].map((ending) => inFolder(folderOf(file), specifier) + ending);
    const found = names.find((it) => fs.statSync(path.join(folder, it), { throwIfNoEntry: false })?.isFile());
    return found === undefined || packed.has(found);
  });
}

async function pack({ runner, pkg }: RehearsalContext): Promise<Observation> {
  const [started, folder] = [performance.now(), path.join(runner.root, pkg.folder)];
  const bin = typeof pkg.manifest.bin === 'string' ? { bin: pkg.manifest.bin } : pkg.manifest.bin;
  const manifest = { ...pkg.manifest, bin, bundleDependencies: [] };
  const packed = new Set(
    await packlist()({ path: folder, package: manifest, isProjectRoot: true, edgesOut: new Map() }),
  );
  // Leaves out dotfiles and `*.config.js`, which may be renamed or go with their tool.
  const code = [...packed].filter((it) => /\.[cm]?[jt]s$/.test(it) && !/(^|\/)(\.|[\w-]+\.(config|conf)\.)/.test(it));
  const facts = code.flatMap((file) => {
    const name = inFolder(pkg.folder, file);
    return [
      `packs ${name}`,
      ...(hasItsImports(folder, file, packed) ? [`has all that ${name} loads in its package`] : []),
    ];
  });
  return {
    problems: [],
    passed: [],
    succeeded: true,
    output: '',
    milliseconds: performance.now() - started,
    ending: `${packed.size} files`,
    facts,
  };
}

export function packProbes(context: RehearsalContext): Probe[] {
  const { manifest, folder } = context.pkg;
  const isPublished =
    !manifest.private && manifest.name !== undefined && (context.isLibrary || manifest.bin !== undefined);
  return isPublished
    ? [
        {
          key: `${folder} pack`,
          label: `the packed files of ${manifest.name}`,
          role: 'rehearsal',
          run: () => pack(context),
        },
      ]
    : [];
}
