// A library's declarations, as a small dependent in TypeScript sees them.
import fs from 'node:fs';
import path from 'node:path';
import { analyzeSource } from '../../analyze/index.js';
import { readOutput } from '../../integrations/checks/text-results.js';
import { stringsIn } from '../../support/json-values.js';
import { inFolder } from '../../support/paths.js';
import type { Observation, Probe } from '../types.js';
import { installOutside } from './entries.js';
import { sourceOf, type Stage } from './stage.js';

/** Before TypeScript 5.8, no CommonJS file may import an ES module, whatever that exports. */
const OF_THE_FORMAT = /^TS14(71|79)$/;

function declarationsOf({ pkg: { manifest, folder }, runner }: Stage): string | undefined {
  const inMap = stringsIn(manifest.exports).find(([, text]) => /\.d\.[cm]?ts$/.test(text))?.[1];
  const names = [inMap, manifest.types, manifest.typings, (manifest.main ?? 'index.js').replace(/(\.js)?$/, '.d.ts')];
  return names
    .flatMap((it) => (typeof it === 'string' ? path.join(runner.root, inFolder(folder, it)) : []))
    .find((it) => it.endsWith('ts') && fs.existsSync(it));
}

function namesIn(file: string): string[] {
  const { esmExports, exportEquals } = analyzeSource(path.basename(file), fs.readFileSync(file, 'utf8'));
  return [...new Set([...esmExports.names, ...(exportEquals?.members.map(({ name }) => name) ?? [])])].filter((it) =>
    /^[\w$]+$/.test(it),
  );
}

async function compileDependent(stage: Stage, compiler: string, before: Observation | undefined): Promise<Observation> {
  const file = before ? undefined : declarationsOf(stage);
  const names = before
    ? (before.facts ?? []).map((it) => it.replace('declares ', ''))
    : file === undefined
      ? []
      : namesIn(file);
  if (names.length === 0)
    return {
      problems: [],
      passed: [],
      succeeded: false,
      output: '',
      milliseconds: 0,
      ending: 'has no named declarations',
      isBlind: true,
    };
  const { folder, name } = installOutside(stage);
  fs.writeFileSync(
    path.join(folder, 'dependent.cts'),
    names.map((it, index) => `import type { ${it} as Name${index} } from '${name}';\n`).join(''),
  );
  const compilerOptions = { module: 'nodenext', noEmit: true, skipLibCheck: true, strict: true, types: [] };
  fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['dependent.cts'] }));
  const { output, milliseconds } = await stage.runner.run([process.execPath, compiler, '--pretty', 'false'], {
    folder,
    timeoutMs: 120_000,
  });
  const errors = readOutput(output, []).problems.filter(
    (it) => it.file === 'dependent.cts' && !OF_THE_FORMAT.test(it.name),
  );
  const found = names.filter((_, index) => !errors.some(({ line }) => line === index + 1));
  return {
    problems: [],
    passed: [],
    succeeded: true,
    output,
    milliseconds,
    ending: `declares ${found.length} names`,
    facts: found.map((it) => `declares ${it}`),
  };
}

export function typeProbes(stage: Stage): Probe[] {
  const {
    pkg,
    isLibrary,
    side: { project },
  } = stage;
  const home = project.installed.satisfies('typescript', '>=4.7', pkg)
    ? project.installed.folderOf('typescript', pkg)
    : undefined;
  if (!isLibrary || home === undefined || !(pkg.manifest.types ?? pkg.manifest.typings ?? pkg.manifest.exports))
    return [];
  const entries = [sourceOf(stage, project.files.absolute(inFolder(pkg.folder, pkg.manifest.main ?? 'index.js')))];
  const run: Probe['run'] = ({ before }) => compileDependent(stage, project.files.absolute(`${home}/bin/tsc`), before);
  return [
    {
      key: `${pkg.folder} types`,
      label: `a TypeScript dependent of ${pkg.manifest.name}`,
      role: 'rehearsal',
      entries,
      run,
    },
  ];
}
