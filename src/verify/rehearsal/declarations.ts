// Rehearses a library's type declarations: tsc compiles a small CommonJS file that imports each declared name.
import fs from 'node:fs';
import path from 'node:path';
import { analyzeSource } from '../../analyze/index.js';
import { readOutput } from '../../integrations/checks/text-results.js';
import { stringsIn } from '../../support/json-values.js';
import { inFolder } from '../../support/paths.js';
import type { Observation, Probe } from '../types.js';
import { installOutside } from './entries.js';
import { sourceOf, type RehearsalContext } from './context.js';

/**
 * TS1471 and TS1479: before TypeScript 5.8, no CommonJS file may import an ES module. They say nothing of its names.
 */
const REQUIRE_OF_ESM_ERROR = /^TS14(71|79)$/;

function declarationsOf({ pkg: { manifest, folder }, runner }: RehearsalContext): string | undefined {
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

/** The baseline reads the names from the declarations. Later runs import the names that the baseline found. */
async function compileDependent(
  context: RehearsalContext,
  compiler: string,
  before: Observation | undefined,
): Promise<Observation> {
  const file = before ? undefined : declarationsOf(context);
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
      isIncomparable: true,
    };
  const { folder, name } = installOutside(context);
  fs.writeFileSync(
    path.join(folder, 'dependent.cts'),
    names.map((it, index) => `import type { ${it} as Name${index} } from '${name}';\n`).join(''),
  );
  const compilerOptions = { module: 'nodenext', noEmit: true, skipLibCheck: true, strict: true, types: [] };
  fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['dependent.cts'] }));
  const { output, milliseconds } = await context.runner.run([process.execPath, compiler, '--pretty', 'false'], {
    folder,
    timeoutMs: 120_000,
  });
  const errors = readOutput(output, []).problems.filter(
    (it) => it.file === 'dependent.cts' && !REQUIRE_OF_ESM_ERROR.test(it.name),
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

export function typeProbes(context: RehearsalContext): Probe[] {
  const {
    pkg,
    isLibrary,
    side: { project },
  } = context;
  const home = project.installed.satisfies('typescript', '>=4.7', pkg)
    ? project.installed.folderOf('typescript', pkg)
    : undefined;
  if (!isLibrary || home === undefined || !(pkg.manifest.types ?? pkg.manifest.typings ?? pkg.manifest.exports))
    return [];
  const entries = [sourceOf(context, project.files.absolute(inFolder(pkg.folder, pkg.manifest.main ?? 'index.js')))];
  const run: Probe['run'] = ({ before }) =>
    compileDependent(context, project.files.absolute(`${home}/bin/tsc`), before);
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
